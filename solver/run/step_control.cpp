#include "solver/run/step_control.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace savflow {
namespace {

/// Measured on the cylinder: instability sets in near 0.35 at Re 100, and below 0.32 at Re 2000.
constexpr double courantLimit = 0.25;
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

// Extrapolated convection is stable below a Courant number, and also, whatever the mesh, below a multiple
// of nu/u^2, where viscosity outweighs it. Forward Euler has only the second limit. The projection
// method's convection is implicit: its limit is for accuracy.
double stableStep(const Case& setup, const StepReport& report) {
  if (!(report.speed > 0)) return std::numeric_limits<double>::infinity();
  const double viscous = setup.fluid.viscosity / (report.speed * report.speed);
  if (setup.scheme.method == Method::Projection) return std::max(1 / report.courantRate, viscous);
  return setup.scheme.order == 1 ? viscous : std::max(courantLimit / report.courantRate, 0.5 * viscous);
}

double StepControl::firstStep(const StepReport& report) const {
  const double passage = on_.scales.length / on_.scales.speed;
  const double share = timeOrder(on_.setup.scheme) == 2 ? 0.01 : 0.002;
  return std::min({margin * stableStep(on_.setup, report), share * passage, share * on_.setup.time.end});
}

double StepControl::accurateStep(double step, const Variation& variation) const {
  const double size = std::max({peakSpeedRms_, variation.speedRms, 0.1 * on_.scales.speed});
  const double limit =
      step * std::sqrt(roughnessTolerance(timeOrder(on_.setup.scheme)) * size / variation.roughnessRms);
  // Data that jumps is rough at any step.
  return std::max(limit, 1e-7 * std::min(on_.setup.time.end, on_.scales.length / on_.scales.speed));
}

bool StepControl::tooCoarse(double step, const Variation& variation) const {
  return step > 3 * accurateStep(step, variation);
}

std::optional<double> StepControl::review(double step, const StepReport& report,
                                          const std::optional<Variation>& variation) {
  double limit = std::min(caution_ * stableStep(on_.setup, report), on_.setup.time.end / 40);
  if (variation) {
    peakSpeedRms_ = std::max(peakSpeedRms_, variation->speedRms);
    limit = std::min(limit, accurateStep(step, *variation));
  }
  if (step > limit) {
    if (std::exchange(lengthened_, false)) patience_ = std::min(2 * patience_, mostPatience);
    return change(std::max(margin * limit, step / mostGain));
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

double StepControl::afterTrouble(double step, bool unstable) {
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
