#include "solver/run/guard.hpp"

#include <algorithm>

#include "solver/base/text.hpp"
#include "solver/mesh/measures.hpp"
#include "solver/run/checkup.hpp"
#include "solver/run/step_control.hpp"

namespace savflow {
namespace {

// q scales the convection, so |q - 1| is the error in the Reynolds number.
constexpr double strayingDrift = 0.003, unsoundDrift = 0.01;
/// An unstable mode turns by a radian or so in each step, so its roughness is as large as itself.
constexpr double oscillatingRoughness = 0.25;
/// Above this (omega dt)^2 there are fewer than twelve steps to a period.
constexpr double coarseRoughness = 0.3;

std::string atTime(double time) {
  return "At t = " + roundedText(time) + " ";
}

}  // namespace

Guard::Guard(const Discretisation& discretisation, std::vector<Notice>& notices)
    : on_(discretisation),
      notices_(notices),
      longestExtent_(bounds(*on_.space.mesh).longestSide()),
      saidCompressible_(looksCompressible(on_)) {}

bool Guard::isFinite(const StepReport& report) {
  return std::isfinite(report.savEnergy + report.budget.residual());
}

// The flow's own speed is no yardstick once an instability has raised it, hence the case's.
bool Guard::oscillates(double step, const StepReport& report,
                       const std::optional<Variation>& variation) const {
  if (!variation || on_.setup.scheme.method == Method::Projection ||
      step < 0.1 * stableStep(on_.setup, report))
    return false;
  const bool viscosityRules = step * report.speed * report.speed < 0.5 * on_.setup.fluid.viscosity;
  return !viscosityRules &&
         variation->roughnessMax > oscillatingRoughness * std::max(report.speed, on_.scales.speed);
}

bool Guard::unstable(double step, const StepReport& report, const std::optional<Variation>& variation,
                     double soundDrift) const {
  return oscillates(step, report, variation) || report.qDrift > soundDrift + strayingDrift;
}

Notice Guard::stepNotice(Notice::Severity severity, const std::string& finding, double step,
                         const StepReport& report) const {
  const std::string cause = finding + ": the time step " + roundedText(step) +
                            " is too long for this flow and mesh (Courant number " +
                            roundedText(step * report.courantRate, 2) + "). ";
  if (on_.setup.time.step)
    return {severity,
            cause + "Shorten it, or set time.step = \"auto\".",
            "Use the automatic step",
            {"time.step=auto"}};
  return {severity,
          cause + "Shorter steps did not cure it. Look for flat cells, or for data that jumps in time."};
}

Notice Guard::driftNotice(Notice::Severity severity, const std::string& finding) const {
  const Scheme& scheme = on_.setup.scheme;
  if (!scheme.qFlux)
    return {
        severity,
        finding +
            ": without the flux term, q drifts wherever fluid passes the boundary. Set scheme.q_flux = true.",
        "Subtract the energy flux",
        {"scheme.q_flux=true", "scheme.q_reversion=auto"}};
  if (scheme.gradDiv == 0.0)
    return {severity,
            finding +
                ": on this element convection needs grad-div stabilisation. Set scheme.grad_div = \"auto\".",
            "Turn grad-div on",
            {"scheme.grad_div=auto"}};
  if (qReversion(on_.setup, on_.conditions) == 0)
    return {severity,
            finding +
                ": the mesh does not resolve this flow, and nothing pulls q back. Refine the mesh, or set "
                "scheme.q_reversion = 10.",
            "Pull q back to 1",
            {"scheme.q_reversion=10"}};
  return refineNotice(severity, finding + ": the mesh does not resolve this flow.", on_.setup, 0.7);
}

void Guard::judge(double time, double step, const StepReport& report,
                  const std::optional<Variation>& variation) {
  using enum Notice::Severity;
  const bool oscillating = oscillates(step, report, variation);
  const bool unsound = oscillating || report.qDrift > unsoundDrift;
  if ((unsound && !saidUnreliable_) || (report.qDrift > strayingDrift && !saidDrift_ && !saidUnreliable_)) {
    const Notice::Severity severity = unsound ? Unreliable : Warning;
    const std::string sign = report.qDrift > strayingDrift
                                 ? "q strayed from 1 by " + roundedText(report.qDrift, 2)
                                 : std::string("the velocity began to oscillate from step to step");
    const std::string finding = atTime(time) + sign + (unsound ? ", so the result is unreliable" : "");
    const bool lacksStabiliser = on_.setup.scheme.gradDiv == 0.0 && step < stableStep(on_.setup, report);
    const bool blamesStep = !lacksStabiliser && (oscillating || step > stableStep(on_.setup, report));
    notices_.push_back(blamesStep ? stepNotice(severity, finding, step, report)
                                  : driftNotice(severity, finding));
    (unsound ? saidUnreliable_ : saidDrift_) = true;
  }
  if (!variation || saidUnreliable_) return;

  // A first-order step adds or takes a viscosity of u^2 dt/2 along the flow, without any sign in q.
  if (!saidCoarse_ && timeOrder(on_.setup.scheme) == 1 && step > 2 * stableStep(on_.setup, report)) {
    notices_.push_back(
        stepNotice(Warning, atTime(time) + "the first-order error outweighs the viscosity", step, report));
    saidCoarse_ = true;
  }

  peakSpeedRms_ = std::max(peakSpeedRms_, variation->speedRms);
  if (!saidCoarse_ && on_.setup.time.step &&
      variation->roughnessRms > coarseRoughness * std::max(peakSpeedRms_, 0.5 * on_.scales.speed)) {
    notices_.push_back(
        stepNotice(Warning, atTime(time) + "the flow changed much within one step", step, report));
    saidCoarse_ = true;
  }
  // The mean divergence times the domain's length is the velocity that the penalty lets seep away.
  const double seepage = report.divergenceMean * longestExtent_ / std::max(report.speed, on_.scales.speed);
  compressibleLooks_ =
      on_.setup.scheme.method != Method::Projection && seepage > visibleSeepage ? compressibleLooks_ + 1 : 0;
  if (compressibleLooks_ >= 3 && !saidCompressible_) {
    notices_.push_back(compressibleNotice(on_.setup, seepage));
    saidCompressible_ = true;
  }
}

Notice Guard::notFinite(double time, double step) const {
  std::string cause =
      "Check that every formula of the case has a value then, and that no number in it is extreme.";
  try {
    on_.boundaryValues.requireFinite(time + step);
    const VectorField forcing(on_.setup.forcing, on_.space.dimension, "forcing.force");
    for (const double when : {time + step / 2, time + step})
      for (const Point& position : on_.space.mesh->nodes) forcing.checked(position, when);
  } catch (const InputError& error) {
    cause = error.what();
  }
  return {Notice::Severity::Unreliable,
          "The step after t = " + roundedText(time) +
              " gave a value that is not finite, so the run stopped at the last sound state. " + cause};
}

bool Guard::steady(double time, const Variation& variation) {
  const bool ramping = std::any_of(on_.conditions.begin(), on_.conditions.end(),
                                   [&](const Boundary& b) { return time < b.ramp; });
  const double unit = on_.scales.velocity * on_.scales.velocity / on_.scales.length;
  const bool still = variation.speedRms > 0 && variation.rateRms < on_.setup.time.steady.value_or(0) * unit;
  steadyLooks_ = still && !ramping ? steadyLooks_ + 1 : 0;
  return steadyLooks_ >= 3;
}

void Guard::exchange(const StateArchive& archive) {
  archive.number("said_unreliable", saidUnreliable_);
  archive.number("said_drift", saidDrift_);
  archive.number("said_coarse", saidCoarse_);
  archive.number("said_compressible", saidCompressible_);
  archive.number("peak_speed_rms", peakSpeedRms_);
  archive.number("steady_looks", steadyLooks_);
  archive.number("compressible_looks", compressibleLooks_);
}

}  // namespace savflow
