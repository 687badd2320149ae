#include "solver/run/time_loop.hpp"

#include <algorithm>

#include "solver/base/text.hpp"
#include "solver/case/queries.hpp"
#include "solver/run/checkup.hpp"
#include "solver/run/warm_start.hpp"
#include "solver/schemes/start.hpp"

namespace savflow {
namespace {

/// An instability takes tens of steps to show, so the run goes back between one and two times this many.
constexpr std::size_t rowsBetweenMarks = 100;
/// Measuring the variation costs a tenth of a step.
constexpr std::size_t rowsBetweenLooks = 8;
/// After a jump the flow starts like the root of time, which no step resolves.
constexpr std::size_t roughRowsAfterJump = 12;
constexpr int mostRetries = 5;
/// In steps: what counts as landing on the end time.
constexpr double landingTolerance = 1e-6;
constexpr double mostSteps = 1e9;

}  // namespace

TimeLoop::TimeLoop(const Discretisation& discretisation, bool referenceSolver, const Progress& progress)
    : on_(discretisation),
      notices_(checkBeforeRun(on_)),
      monitors_(on_, notices_),
      stepper_(makeStepper(on_, referenceSolver, progress)),
      guard_(on_, notices_),
      control_(on_) {}

void TimeLoop::start(const Progress& progress) {
  begin(initialVelocity(on_), 0, false, progress);
}

void TimeLoop::resume(const SavedState& from, const Progress& progress) {
  monitors_.adopt(from.history);
  const bool exact =
      sameEquations(*from.setup, on_.setup) && (from.mesh == on_.space.mesh || *from.mesh == *on_.space.mesh);
  // A flow that has been wrong stays suspect, whatever is changed afterwards.
  for (const Notice& notice : from.notices)
    if (notice.severity == Notice::Severity::Unreliable ||
        (exact && from.setup->time.step == on_.setup.time.step && from.setup->probes == on_.setup.probes))
      addNotice(notice);
  if (exact) {
    continueExactly(from);
    stepper_->prepare(progress);
    return;
  }
  const StateArchive archive = StateArchive::reader(from.arrays, on_.space);
  double time = 0;
  std::vector<double> velocity;
  archive.number("time", time);
  archive.list("now.level" + std::to_string(levelCount(from.setup->scheme)) + ".velocity", velocity);
  begin(carryOver(*from.mesh, velocity, on_.space), time, true, progress);
}

void TimeLoop::begin(const std::vector<double>& velocity, double time, bool afterJump,
                     const Progress& progress) {
  Start start = startingState(on_, *stepper_, velocity, time, afterJump, progress);
  memory_.calmFrom = steps() + (start.jumps ? roughRowsAfterJump : 0);
  start.state.clock.step = on_.setup.time.step.value_or(on_.setup.time.end);
  stepper_->restore(start.state);
  setStep(fittedToEnd(automatic() ? control_.firstStep(stepper_->report()) : stepper_->clock().step, time));
  if (!std::isfinite(stepper_->report().kineticEnergy))
    throw InputError("The starting flow's energy is too large to represent. Give the case in larger units.");
  if (const double step = stepper_->clock().step; !((on_.setup.time.end - time) / step < mostSteps))
    throw InputError("With a step of " + roundedText(step) +
                         " this run would take more than a billion steps. " +
                         (automatic() ? "Check the case's speeds and sizes, or shorten time.end."
                                      : "Lengthen time.step, or shorten time.end."),
                     "time.step");
  // The marks precede prepare(), so that a retry predicts anew with its own step.
  monitors_.begin(*stepper_);
  if (automatic()) setMark(memory_.newer);
  memory_.older = memory_.newer;
  stepper_->prepare(progress);
  monitors_.begin(*stepper_);
}

void TimeLoop::continueExactly(const SavedState& from) {
  Mark now;
  const StateArchive archive = StateArchive::reader(from.arrays, on_.space);
  exchange(archive, now, memory_, control_, guard_);
  if (from.setup->time.steady == on_.setup.time.steady) archive.number("steady", steady_);
  if (from.setup->forces != on_.setup.forces)
    now.readings.forces = memory_.older.readings.forces = memory_.newer.readings.forces = {};
  stepper_->restore(now.flow);
  monitors_.readings = now.readings;

  const bool becameAutomatic = automatic() && from.setup->time.step;
  const double step = becameAutomatic ? control_.firstStep(stepper_->report())
                                      : on_.setup.time.step.value_or(now.flow.clock.step);
  if (from.setup->time != on_.setup.time && !finished()) setStep(fittedToEnd(step, time()));
  if (becameAutomatic) {
    setMark(memory_.newer);
    memory_.older = memory_.newer;
  }
  monitors_.reserve((on_.setup.time.end - time()) / stepper_->clock().step);
}

void TimeLoop::step(const Progress& progress) {
  if (finished()) return;
  stepper_->prepare(progress);
  const double step = stepper_->clock().step;
  stepper_->step();
  const StepReport& report = stepper_->report();
  if (!Guard::isFinite(report)) {
    stepper_->undo();
    addNotice(guard_.notFinite(time(), step));
    halted_ = true;
    return;
  }
  monitors_.record(*stepper_, time());

  const std::size_t rows = steps();
  const bool looks = rows % rowsBetweenLooks == 0 || rows < memory_.calmFrom + rowsBetweenLooks ||
                     finished() || step > 2 * stableStep(on_.setup, report);
  std::optional<Variation> variation;
  if (looks && rows > memory_.calmFrom) variation = stepper_->variation();

  if (automatic()) {
    const bool unstable = guard_.unstable(step, report, variation, memory_.older.qDrift);
    if ((unstable || (variation && control_.tooCoarse(step, *variation))) && goBack(unstable)) return;
  }
  guard_.judge(time(), step, report, variation);
  steady_ = variation && guard_.steady(time(), *variation) && !finished();
  if (finished()) return;

  if (!automatic()) {
    if (const double fitted = fittedToEnd(step, time()); fitted != step) setStep(fitted);
    return;
  }
  const std::optional<double> newStep = control_.review(step, report, variation);
  if (newStep && (*newStep < step || time() > memory_.troubleTime)) setStep(fittedToEnd(*newStep, time()));
  if (rows < memory_.newer.rows + rowsBetweenMarks) return;
  std::swap(memory_.older, memory_.newer);
  setMark(memory_.newer);
  if (memory_.older.flow.clock.now() > memory_.troubleTime && report.qDrift < memory_.older.qDrift + 1e-3)
    memory_.retries = 0;
}

bool TimeLoop::goBack(bool unstable) {
  if (memory_.retries >= mostRetries) return false;
  ++memory_.retries;
  memory_.troubleTime = std::max(memory_.troubleTime, time());
  const double step = control_.afterTrouble(stepper_->clock().step, unstable);
  Mark& mark = memory_.older;
  mark.flow.clock =
      mark.flow.clock.withStep(fittedToEnd(std::min(step, mark.flow.clock.step), mark.flow.clock.now()));
  stepper_->restore(mark.flow);
  monitors_.readings = mark.readings;
  monitors_.truncate(mark.rows);
  memory_.newer = mark;
  return true;
}

void TimeLoop::setMark(Mark& mark) const {
  stepper_->save(mark.flow);
  mark.readings = monitors_.readings;
  mark.rows = steps();
  mark.qDrift = stepper_->report().qDrift;
}

// An automatic step divides the time that is left. A fixed one runs as asked until the last step or two,
// which share the remainder: a very short step would give a noisy pressure.
double TimeLoop::fittedToEnd(double step, double time) const {
  const double left = on_.setup.time.end - time, count = left / step;
  if (count <= 0 || (count > 0.5 && std::abs(count - std::round(count)) < landingTolerance)) return step;
  return automatic() || count < 1.5 ? left / std::ceil(count) : step;
}

void TimeLoop::setStep(double step) {
  if (step != stepper_->clock().step) {
    FlowState state;
    stepper_->save(state);
    state.clock = state.clock.withStep(step);
    stepper_->restore(state);
  }
  monitors_.reserve((on_.setup.time.end - time()) / step);
}

double TimeLoop::time() const {
  const Clock& clock = stepper_->clock();
  const bool landed = std::abs(clock.now() - on_.setup.time.end) <
                      2 * landingTolerance * std::min(clock.step, on_.setup.time.end);
  return landed ? on_.setup.time.end : clock.now();
}

std::size_t TimeLoop::settledRows() const {
  return automatic() && !finished() ? memory_.older.rows : steps();
}

void TimeLoop::addNotice(const Notice& notice) {
  if (std::find(notices_.begin(), notices_.end(), notice) == notices_.end()) notices_.push_back(notice);
}

Arrays TimeLoop::save() const {
  Mark now;
  setMark(now);
  Memory memory = memory_;
  StepControl control = control_;
  Guard guard = guard_;
  Arrays arrays{{"time", {time()}}, {"steady", {steady_ ? 1.0 : 0.0}}};
  exchange(StateArchive::writer(arrays, on_.space), now, memory, control, guard);
  return arrays;
}

void TimeLoop::exchange(const StateArchive& archive, Mark& now, Memory& memory, StepControl& control,
                        Guard& guard) const {
  const auto exchangeMark = [&](const std::string& name, Mark& mark) {
    const StateArchive part = archive.within(name);
    part.flow(mark.flow, levelCount(on_.setup.scheme));
    mark.readings.exchange(part);
    part.number("rows", mark.rows);
    part.number("q_drift", mark.qDrift);
    mark.rows = std::min<std::size_t>(mark.rows, steps());
  };
  exchangeMark("now", now);
  bool hasMarks = !memory.older.flow.levels.empty() && automatic();
  archive.number("has_marks", hasMarks);
  if (hasMarks) {
    exchangeMark("older", memory.older);
    exchangeMark("newer", memory.newer);
  }
  archive.number("calm_from", memory.calmFrom);
  archive.number("trouble_time", memory.troubleTime);
  archive.number("retries", memory.retries);
  control.exchange(archive.within("control"));
  guard.exchange(archive.within("guard"));
}

}  // namespace savflow
