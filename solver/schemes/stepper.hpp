#pragma once

#include <memory>
#include <span>
#include <vector>

#include "solver/fem/cell_kernel.hpp"
#include "solver/fem/discretisation.hpp"
#include "solver/schemes/flow_state.hpp"

namespace savflow {

/// Where a step's energy went: the paper's (3-7) and (3-8), and the terms that they leave out.
struct EnergyBudget {
  double change = 0;                                            ///< Of the modified energy.
  double viscous = 0, gradDiv = 0, penalty = 0, numerical = 0;  ///< Losses
  double forcing = 0, boundary = 0, reversion = 0;              ///< Gains

  double residual() const {
    return change + viscous + gradDiv + penalty + numerical - forcing - boundary - reversion;
  }
};

/// The present state in numbers. The budget and the forces are those of the step that led to it.
struct StepReport {
  double kineticEnergy = 0, savEnergy = 0, q = 1;
  double qDrift = 0;                             ///< The largest |q - 1| of any level.
  double divergenceMax = 0, divergenceMean = 0;  ///< Of its magnitude at the vertices.
  double speed = 0;                              ///< The largest.
  double courantRate = 0;                        ///< The Courant number per unit of the step.
  EnergyBudget budget;
  double pressureTime = 0;    ///< Of the pressure and the forces: the step's middle in second order.
  std::vector<Point> forces;  ///< For each force monitor of the case.

  void setFlow(const CellSums& sums, std::span<const double> divergence);
};

/// How the velocity has moved over the last two ticks, by nodal values.
struct Variation {
  double speedRms = 0;
  double rateRms = 0;                         ///< Of du/dt.
  double roughnessRms = 0, roughnessMax = 0;  ///< Of the miss of a linear extrapolation: dt^2 d2u/dt2.
};

/// A scheme in time. The caller owns the loop, and may take a step back or change its length.
class Stepper {
 public:
  virtual ~Stepper() = default;

  /// The L2 projection of `velocity` onto the discretely divergence-free fields with the boundary values of
  /// `admissible`. A restore() has to follow.
  virtual std::vector<double> project(std::span<const double> velocity, std::span<const double> admissible,
                                      const Progress& progress) = 0;

  virtual void restore(const FlowState& state) = 0;
  /// Reuses the memory of `state`.
  virtual void save(FlowState& state) const = 0;

  /// Does the slow work that a restore() has made due, such as factorising. It can be cancelled and called
  /// again.
  virtual void prepare(const Progress& progress) = 0;
  /// Follows prepare().
  virtual void step() = 0;
  /// Takes back the step just taken.
  virtual void undo() = 0;

  virtual const Clock& clock() const = 0;
  virtual const StepReport& report() const = 0;
  virtual std::span<const double> velocity() const = 0;
  /// At the vertices, at StepReport::pressureTime, up to a constant in a closed region.
  virtual std::span<const double> pressure() const = 0;
  /// After a step. All zero if there were not yet two ticks.
  virtual Variation variation() const = 0;
};

/// The stepper for the case's method. The discretisation must outlive it.
std::unique_ptr<Stepper> makeStepper(const Discretisation& discretisation, bool referenceSolver,
                                     const Progress& progress);

int levelCount(const Scheme& scheme);
int timeOrder(const Scheme& scheme);
/// The rate r, in units of U/L.
double qReversion(const Case& setup, const std::vector<Boundary>& conditions);

/// For steppers: `span` leads from `before` to `now`, and `spanBefore` from `earlier` to `before`.
Variation measureVariation(std::span<const double> now, std::span<const double> before,
                           std::span<const double> earlier, double span, double spanBefore, int dimension);

}  // namespace savflow
