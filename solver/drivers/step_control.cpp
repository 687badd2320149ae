#include "solver/drivers/step_control.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace savflow {
namespace {

/// A new step is this share of the limit, so that the flow may speed up a little before the next change.
constexpr double margin = 0.8;
constexpr double leastGain = 1.25, mostGain = 4;
constexpr long hastyPatience = 24, mostPatience = 12800;

/// The allowed dt^2 |d2u/dt2| / |u|, which is (omega dt)^2 for an oscillation. Either gives a relative error
/// of about 0.1 % for each radian.
double roughnessTolerance(int order) {
  return order == 2 ? 1e-3 : 1e-5;
}

}  // namespace

double StepControl::firstStep() const {
  return std::min({margin * stepper_.stableStep(), usualStep(), margin * dataLimit()});
}

double StepControl::usualStep() const {
  const double passage = discretisation_.scales.length / discretisation_.scales.speed;
  const double share = stepper_.clock().order == 2 ? 0.01 : 0.002;
  return std::min(share * passage, share * discretisation_.setup.time.end);
}

double StepControl::dataLimit() const {
  return discretisation_.timeline.stepLimit(stepper_.clock().now());
}

double StepControl::accurateStep(const Variation& variation) const {
  const double size = std::max({peakSpeedRms_, variation.speedRms, 0.1 * discretisation_.scales.speed});
  const double limit = stepper_.clock().step *
                       std::sqrt(roughnessTolerance(stepper_.clock().order) * size / variation.roughnessRms);
  // Data that jumps is rough at any step.
  return std::max(limit, 1e-7 * std::min(discretisation_.setup.time.end,
                                         discretisation_.scales.length / discretisation_.scales.speed));
}

bool StepControl::tooCoarse(const Variation& variation) const {
  return stepper_.clock().step > 3 * accurateStep(variation);
}

std::optional<double> StepControl::review(const std::optional<Variation>& variation) {
  const double step = stepper_.clock().step;
  double limit = std::min(caution_ * stepper_.stableStep(), discretisation_.setup.time.end / 40);
  if (variation) {
    peakSpeedRms_ = std::max(peakSpeedRms_, variation->speedRms);
    limit = std::min(limit, accurateStep(*variation));
  }
  // What the data will do is known, so the step follows at once, however far it has to fall.
  const double data = dataLimit();
  limit = std::min(limit, data);
  if (step > limit) {
    if (std::exchange(lengthened_, false)) patience_ = std::min(2 * patience_, mostPatience);
    return change(std::min(std::max(margin * limit, step / mostGain), margin * data));
  }
  lowestLimit_ = std::min(lowestLimit_, limit);
  const double gain = margin * lowestLimit_ / step;
  if (++stepsWatched_ < (gain >= mostGain ? hastyPatience : patience_)) return std::nullopt;
  if (stepsWatched_ >= patience_) caution_ = std::min(1.0, 1.05 * caution_);
  change(step);
  if (gain < leastGain) return std::nullopt;
  lengthened_ = true;
  return step * std::min(gain, mostGain);
}

double StepControl::afterTrouble(bool unstable) {
  const double step = stepper_.clock().step;
  if (!unstable) return change(step / mostGain);
  caution_ = std::max(0.7 * caution_, 0.05);
  patience_ = std::min(4 * patience_, mostPatience);
  return change(0.5 * step);
}

double StepControl::change(double step) {
  stepsWatched_ = 0;
  lowestLimit_ = std::numeric_limits<double>::max();
  return step;
}

void StepControl::exchange(const StateArchive& archive) {
  archive.number("caution", caution_);
  archive.number("peak_speed_rms", peakSpeedRms_);
  archive.number("lowest_limit", lowestLimit_);
  archive.number("steps_watched", stepsWatched_);
  archive.number("patience", patience_);
  archive.number("lengthened", lengthened_);
}

}  // namespace savflow
