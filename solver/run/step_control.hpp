#pragma once

#include <optional>

#include "solver/run/state_arrays.hpp"
#include "solver/schemes/stepper.hpp"

namespace savflow {

/// The longest step at which explicit convection is expected to be stable, for the flow in `report`.
double stableStep(const Case& setup, const StepReport& report);

/// Chooses the automatic step: stable, accurate, and seldom changed, since a change costs a factorisation.
class StepControl {
 public:
  explicit StepControl(const Discretisation& discretisation) : on_(discretisation) {}

  double firstStep(const StepReport& report) const;

  /// After each step: a new length, if one is due. `variation` is there for some steps only.
  std::optional<double> review(double step, const StepReport& report,
                               const std::optional<Variation>& variation);

  /// Whether the step was so much too long for accuracy that its result should not stand.
  bool tooCoarse(double step, const Variation& variation) const;

  /// The step with which to try again after trouble. If that was an instability, the stable step is
  /// trusted less for a while.
  double afterTrouble(double step, bool unstable);

  void exchange(const StateArchive& archive);

 private:
  double accurateStep(double step, const Variation& variation) const;
  double change(double step);

  const Discretisation& on_;
  double caution_ = 1;          ///< A factor on the stable step.
  double peakSpeedRms_ = 0;     ///< What errors are measured against.
  double lowestLimit_ = 1e300;  ///< Since the last look at lengthening.
  long stepsWatched_ = 0;
  long patience_ = 100;      ///< Steps that must all allow a longer one before it is taken.
  bool lengthened_ = false;  ///< To shorten the step after that shows too little patience.
};

}  // namespace savflow
