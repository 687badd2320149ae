#pragma once

#include <optional>
#include <span>
#include <vector>

#include "solver/mesh/locator.hpp"
#include "solver/mesh/simplex.hpp"
#include "solver/run/history.hpp"
#include "solver/run/state_arrays.hpp"
#include "solver/run/summary.hpp"
#include "solver/schemes/stepper.hpp"

namespace savflow {

/// The pressure and the forces, carried from the middle of a second-order step to its end along the line
/// through the last two steps' values.
struct Readings {
  struct Series {
    void push(std::span<const double> sample, double reach);
    std::vector<double> solved;  ///< As the last step gave them. Empty before the first.
    std::vector<double> now;
  };

  void exchange(const StateArchive& archive);

  double solvedAt = 0;
  Series pressure;  ///< At the vertices, per unit density, with zero mean in closed regions.
  Series forces;    ///< [force][3]
};

/// What is measured at every step, and its history.
class Monitors {
 public:
  /// Throws InputError for a force or a probe that does not fit the mesh; adds lesser faults to `notices`.
  Monitors(const Discretisation& discretisation, std::vector<Notice>& notices);

  /// Takes over an earlier history, column by column.
  void adopt(const History& earlier);
  /// Shows the stepper's first guess of the pressure until a step is taken.
  void begin(const Stepper& stepper);
  /// After a step. Allocates only when the history outgrows what reserve() set aside.
  void record(const Stepper& stepper, double time);
  void reserve(double steps);
  void truncate(std::size_t rows) { history_.values.resize(rows * history_.columns.size()); }

  const History& history() const { return history_; }
  std::vector<ForceSummary> forces() const;
  std::vector<ProbeSummary> probes(std::span<const double> velocity) const;

  Readings readings;

 private:
  struct ForceScale {
    double toCoefficient;
    double periodToStrouhal;  ///< length / velocity
  };
  struct ProbePlace {
    int cell;
    Basis basis;
  };

  ProbeSummary sample(std::size_t probe, std::span<const double> velocity) const;

  const Discretisation& on_;
  std::vector<ForceScale> forceScales_;
  std::vector<std::optional<ProbePlace>> probePlaces_;
  std::vector<double> pressureSample_, forceSample_;
  History history_;
};

}  // namespace savflow
