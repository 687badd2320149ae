#pragma once

#include <vector>

#include "solver/fem/cell_pass.hpp"
#include "solver/fem/force_gauge.hpp"
#include "solver/fem/open_boundary.hpp"
#include "solver/fem/step_system.hpp"
#include "solver/schemes/step_data.hpp"
#include "solver/schemes/stepper.hpp"

namespace savflow {

/// P-SAV and SR-SAV of Wang and Lin (arXiv:2603.26027), in first and second order, in 2D and 3D.
///
/// With theta = 1 or 1/2, h = theta dt, k = alpha/h + beta, and w extrapolated to t + h, each level solves
///
///     [ M/h + nu K + G    -B^T            ] [u^]   [ M u/h + f - q^ N(w)                     ]
///     [ -B                -(epsilon/k) Mp ] [p^] = [ -Mp (alpha d/h + epsilon p^ of the level before)/k ]
///
///     (q^ - q)/h = N(w).u^ - F(w) + r (1 - q^)
///
/// and goes on to u + (u^ - u)/theta, and likewise q and the divergence d. P-SAV is alpha = 0, beta = 1 and
/// one level. docs/method.md has the units.
///
/// A level needs only the pressure of the level before, at the same tick. So each runs one tick ahead of the
/// next, and they share their passes over the factor. The results are those of solving them in turn.
/// A step neither assembles nor allocates.
class SavStepper final : public Stepper {
 public:
  SavStepper(const Discretisation& discretisation, bool referenceSolver, const Progress& progress);

  std::vector<double> project(std::span<const double> velocity, std::span<const double> admissible,
                              const Progress& progress) override {
    return system_.project(velocity, admissible, progress);
  }
  void restore(const FlowState& state) override;
  void save(FlowState& state) const override { saveAt(clock_.tick, state); }
  void prepare(const Progress& progress) override;
  void step() override;
  void undo() override;

  const Clock& clock() const override { return clock_; }
  const StepReport& report() const override { return report_; }
  std::span<const double> velocity() const override { return levels_.back().at(clock_.tick).velocity; }
  std::span<const double> pressure() const override { return levels_.back().at(clock_.tick).pressure; }
  Variation variation() const override;

 private:
  /// The case's numbers, with their units.
  struct Parameters {
    explicit Parameters(const Discretisation& discretisation);
    double alpha, beta, epsilon, reversion;
    double qWeight;  ///< The energy that q^2 stands for.
  };

  struct State {
    std::vector<double> velocity, divergence;
    std::vector<double> pressure;  ///< Of the solve that led here.
    double q = 1;
  };

  struct Level {
    State& at(long when) { return ring[(when + ring.size()) % ring.size()]; }
    const State& at(long when) const { return ring[(when + ring.size()) % ring.size()]; }

    std::vector<State> ring;  ///< The last few ticks.
    long tick = 0;
    AlignedArray load;  ///< For the next solve, in pairs: the right-hand side without convection, and N(w).
    double flux = 0;    ///< F(w)
    std::vector<double> source;  ///< (alpha d/h + epsilon p^ of the level before)/k
    std::vector<double> solution;
    double boundaryLoad = 0, boundaryConvection = 0;  ///< The load's two sides, times the boundary values.
  };

  struct Gauge {
    ForceGauge gauge;
    Point load{}, convection{};
  };

  Coefficients coefficients() const;
  double spanInto(long tick) const { return tick == restoredTick_ ? restoredSpan_ : clock_.span(tick - 1); }
  bool isResult(const Level& level) const { return &level == &levels_.back(); }

  void saveAt(long tick, FlowState& state) const;
  void predict();
  void advanceTick();
  void solveTogether(std::span<Level* const> levels);
  void completeLoad(Level& level, const TickData& data);
  void advance(Level& level, const TickData& data, double q);
  void beginLoad(Level& level);
  void account(Level& level, const TickData& data, double q, double flux);
  void measure();

  const Discretisation& on_;
  Parameters parameters_;
  StepData data_;
  StepSystem system_;
  CellPass cells_;
  OpenBoundary openBoundary_;
  std::vector<Gauge> gauges_;
  std::vector<Level> levels_;
  std::vector<Level*> ready_;
  std::vector<double> solvedDivergence_;

  Clock clock_;
  long restoredTick_ = 0, tickBeforeStep_ = 0;
  double restoredSpan_ = 0;
  bool prepared_ = false;
  CellSums sums_;
  StepReport report_;
};

}  // namespace savflow
