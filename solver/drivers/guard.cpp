#include "solver/drivers/guard.hpp"

#include <algorithm>

#include "solver/base/text.hpp"
#include "solver/drivers/checkup.hpp"
#include "solver/drivers/notices.hpp"

namespace savflow {
namespace {

// q scales the convection, so |q - 1| is the error in the Reynolds number.
constexpr double strayingDrift = 0.003, unsoundDrift = 0.01;
/// An unstable mode turns by a radian or so in each step, so its roughness is as large as itself.
constexpr double oscillatingRoughness = 0.25;
/// Above this (omega dt)^2 there are fewer than twelve steps to a period.
constexpr double coarseRoughness = 0.3;

/// The same two for a scalar, as shares of its range. The first is that of buoyancy or swirl that the step
/// cannot follow.
constexpr double oscillatingScalar = 0.02, coarseScalar = 0.05;
/// In multiples of FlowScales::speedBound.
constexpr double runawaySpeed = 20;
/// More than a sound run takes before its step is lengthened again.
constexpr double mostShortSteps = 2000;

std::string atTime(double time) {
  return "At t = " + roundedText(time) + " ";
}

}  // namespace

Guard::Guard(const Discretisation& discretisation, const Stepper& stepper, Logbook& logbook)
    : discretisation_(discretisation),
      stepper_(stepper),
      traits_(traitsOf(discretisation_.setup.scheme)),
      logbook_(logbook),
      longestExtent_(discretisation_.survey.box.longestSide()),
      saidCompressible_(looksCompressible(discretisation_, discretisation_.scales)),
      massBalance_(discretisation, logbook) {}

bool Guard::isFinite() const {
  return std::isfinite(stepper_.report().savEnergy + stepper_.report().divergenceMean);
}

// The flow's own speed is no yardstick once an instability has raised it, hence the case's.
bool Guard::oscillates(const std::optional<Variation>& variation) const {
  const StepReport& report = stepper_.report();
  const double step = stepper_.clock().step;
  if (variation && step * discretisation_.scales.couplingRate > 1 &&
      variation->scalarRoughness > oscillatingScalar)
    return true;
  if (!variation || !traits_.explicitConvection || step < 0.1 * stepper_.stableStep()) return false;
  const bool viscosityRules =
      step * report.speed * report.speed < 0.5 * discretisation_.setup.fluid.viscosity;
  return !viscosityRules && variation->roughnessMax >
                                oscillatingRoughness * std::max(report.speed, discretisation_.scales.speed);
}

bool Guard::unstable(const std::optional<Variation>& variation, double soundDrift) const {
  return oscillates(variation) || (stepper_.report().qDrift > soundDrift + strayingDrift && !compresses());
}

// The mean divergence times the domain's length is the velocity that the penalty takes. Convection then does
// work, and q strays whatever the step and the mesh.
bool Guard::compresses() const {
  const StepReport& report = stepper_.report();
  return traits_.penalised && report.divergenceMean * longestExtent_ >
                                  visibleCompression * std::max(report.speed, discretisation_.scales.speed);
}

Notice Guard::stepNotice(Notice::Severity severity, const std::string& finding) const {
  const StepReport& report = stepper_.report();
  const double step = stepper_.clock().step;
  const std::string cause = finding + ": the time step " + roundedText(step) +
                            " is too long for this flow and mesh (Courant number " +
                            roundedText(step * report.courantRate, 2) + "). ";
  if (discretisation_.setup.time.step)
    return {severity,
            cause + "Shorten it, or set time.step = \"auto\".",
            "Use the automatic step",
            {"time.step=auto"}};
  return {severity,
          cause + "Shorter steps did not cure it. Look for flat cells, or for data that jumps in time."};
}

Notice Guard::driftNotice(Notice::Severity severity, const std::string& finding) const {
  const Scheme& scheme = discretisation_.setup.scheme;
  if (compresses()) {
    Notice notice = compressibleNotice(discretisation_.setup, 1);
    notice.severity = severity;
    notice.message = finding + ": with epsilon = " + roundedText(scheme.epsilon) +
                     " the flow is compressible. Lower scheme.epsilon.";
    return notice;
  }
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
  if (qReversion(discretisation_.setup, discretisation_.conditions) == 0)
    return {severity,
            finding +
                ": the mesh does not resolve this flow, and nothing pulls q back. Refine the mesh, or set "
                "scheme.q_reversion = 10.",
            "Pull q back to 1",
            {"scheme.q_reversion=10"}};
  return refineNotice(severity, finding + ": the mesh does not resolve this flow.", discretisation_.setup,
                      0.7);
}

void Guard::judge(double time, const std::optional<Variation>& variation) {
  const StepReport& report = stepper_.report();
  const double step = stepper_.clock().step;
  using enum Notice::Severity;
  const bool oscillating = oscillates(variation);
  const bool unsound = oscillating || report.qDrift > unsoundDrift;
  if ((unsound && !saidUnreliable_) || (report.qDrift > strayingDrift && !saidDrift_ && !saidUnreliable_)) {
    const Notice::Severity severity = unsound ? Unreliable : Warning;
    const std::string sign = report.qDrift > strayingDrift
                                 ? "q strayed from 1 by " + roundedText(report.qDrift, 2)
                                 : std::string("the velocity began to oscillate from step to step");
    const std::string finding = atTime(time) + sign + (unsound ? ", so the result is unreliable" : "");
    const bool lacksStabiliser = discretisation_.setup.scheme.gradDiv == 0.0 && step < stepper_.stableStep();
    const bool blamesStep =
        !lacksStabiliser && (oscillating || !compresses()) && (oscillating || step > stepper_.stableStep());
    logbook_.add(blamesStep ? stepNotice(severity, finding) : driftNotice(severity, finding));
    (unsound ? saidUnreliable_ : saidDrift_) = true;
  }
  // The matrix keeps q quiet, so a few such steps would show no sign at all.
  if (!saidUnreliable_ && !stepper_.mean().empty() && step > 2 * stepper_.stableStep() &&
      step > 2 * stepper_.stableStepWith(stepper_.velocity()) && traits_.order == 2) {
    logbook_.add(stepNotice(
        Unreliable, atTime(time) + "the flow passed over many cells in a step, so the result is unreliable"));
    saidUnreliable_ = true;
  }
  if (variation && !oscillating) massBalance_.judge(stepper_.velocity(), time, false);
  if (!variation || saidUnreliable_) return;
  if (report.speed > discretisation_.scales.speedBound) {
    const std::optional<Notice> jet = jetNotice(discretisation_, stepper_.velocity(), atTime(time));
    if (jet) logbook_.add(*jet);
    saidUnreliable_ = jet.has_value();
  }

  // A first-order step adds or takes a viscosity of u^2 dt/2 along the flow, without any sign in q.
  if (!saidCoarse_ && traits_.order == 1 && step > 2 * stepper_.stableStep()) {
    logbook_.add(stepNotice(Warning, atTime(time) + "the first-order error outweighs the viscosity"));
    saidCoarse_ = true;
  }

  peakSpeedRms_ = std::max(peakSpeedRms_, variation->speedRms);
  if (!saidCoarse_ && discretisation_.setup.time.step &&
      (variation->scalarRoughness > coarseScalar ||
       variation->roughnessRms >
           coarseRoughness * std::max(peakSpeedRms_, 0.5 * discretisation_.scales.speed))) {
    logbook_.add(stepNotice(Warning, atTime(time) + "the flow changed much within one step"));
    saidCoarse_ = true;
  }
  compressibleSamples_ = compresses() && !(massBalance_.applies() && discretisation_.scales.flowRate > 0)
                             ? compressibleSamples_ + 1
                             : 0;
  if (compressibleSamples_ >= 3 && !saidCompressible_) {
    logbook_.add(compressibleNotice(
        discretisation_.setup,
        report.divergenceMean * longestExtent_ / std::max(report.speed, discretisation_.scales.speed)));
    saidCompressible_ = true;
  }
}

void Guard::conclude(double time) {
  massBalance_.judge(stepper_.velocity(), time, true);
}

bool Guard::collapsed(double time) {
  const StepReport& report = stepper_.report();
  const double step = stepper_.clock().step, end = discretisation_.setup.time.end;
  const double excess = discretisation_.scales.driven ? report.speed / discretisation_.scales.speedBound : 0;
  // However slow the flow, a scalar's front passes only a cell or so in a step.
  const double frontLimit =
      discretisation_.scalars.empty() ? INFINITY : std::max(excess, 1.0) / report.courantRate;
  const double expected = std::min({stepper_.stableStep() * std::max(excess, 1.0), frontLimit,
                                    discretisation_.timeline.stepLimit(time), end / 40});
  shortSteps_ = step < 0.01 * expected && step <= lastStep_ ? shortSteps_ + 1 : 0;
  lastStep_ = step;
  longestStep_ = std::max(longestStep_, std::min(step, expected));
  const bool hopeless = excess > runawaySpeed || shortSteps_ > mostShortSteps ||
                        (saidUnreliable_ && step < 0.1 * std::min(longestStep_, expected));
  if (!hopeless || end - time < mostShortSteps * step) return false;

  const Space& space = discretisation_.space;
  int fastest = 0;
  for (int node = 0; node < space.nodeCount; ++node)
    if (norm(space.at(stepper_.velocity(), node)) > norm(space.at(stepper_.velocity(), fastest)))
      fastest = node;
  const double speed = norm(space.at(stepper_.velocity(), fastest));
  const std::string place = space.ranks.firstText(
      speed == space.ranks.max(speed) ? pointText(space.position(fastest), space.dimension) : "");
  logbook_.add(
      {Notice::Severity::Unreliable,
       atTime(time) + "the time step had collapsed to " + roundedText(step, 2) + ", so the run stopped. " +
           (excess > 2 ? "The speed at " + place + " has run away to " + roundedText(report.speed, 3) +
                             ", where the case can drive about " +
                             roundedText(discretisation_.scales.speedBound, 2) +
                             ". Look at the boundary conditions and the mesh there."
                       : "The velocity does not settle from step to step, and is largest at " + place +
                             ". Look for flat cells there, or for data that have no limit.")});
  return true;
}

void Guard::reportNotFinite(double time) {
  const double step = stepper_.clock().step;
  std::string cause;
  try {
    discretisation_.boundaryValues.requireFinite(time + step);
    const VectorField& forcing = discretisation_.reference.forcing();
    for (const double when : {time + step / 2, time + step})
      for (const Point& position : discretisation_.space.mesh->nodes) forcing.checked(position, when);
    for (const ScalarData& scalar : discretisation_.scalars)
      for (const double when : {time + step / 2, time + step}) scalar.requireFinite(when);
  } catch (const InputError& error) {
    cause = error.what();
  }
  cause = discretisation_.space.ranks.firstText(cause);
  if (cause.empty())
    cause = "Check that every formula of the case has a value then, and that no number in it is extreme.";
  logbook_.add({Notice::Severity::Unreliable,
                "The step after t = " + roundedText(time) +
                    " gave a value that is not finite, so the run stopped at the last sound state. " +
                    cause});
}

bool Guard::steady(double time, const Variation& variation) {
  const double unit =
      discretisation_.scales.velocity * discretisation_.scales.velocity / discretisation_.scales.length;
  const bool still = std::max(variation.rateRms, variation.scalarRate * discretisation_.scales.velocity) <
                     discretisation_.setup.time.steady.value_or(0) * unit;
  steadySamples_ = still && time >= discretisation_.timeline.lastChange() ? steadySamples_ + 1 : 0;
  return steadySamples_ >= 3;
}

void Guard::exchange(const StateArchive& archive) {
  massBalance_.exchange(archive);
  std::vector<double> steps{longestStep_, lastStep_, shortSteps_};
  archive.optionalList("steps", steps);
  steps.resize(3);
  std::tie(longestStep_, lastStep_, shortSteps_) = std::tie(steps[0], steps[1], steps[2]);
  archive.number("said_unreliable", saidUnreliable_);
  archive.number("said_drift", saidDrift_);
  archive.number("said_coarse", saidCoarse_);
  archive.number("said_compressible", saidCompressible_);
  archive.number("peak_speed_rms", peakSpeedRms_);
  archive.number("steady_looks", steadySamples_);
  archive.number("compressible_looks", compressibleSamples_);
}

}  // namespace savflow
