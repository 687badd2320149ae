#include "ui/document/session.hpp"

#include <QThread>
#include <algorithm>
#include <utility>

#include "solver/case/queries.hpp"
#include "ui/common/strings.hpp"
#include "ui/editing/case_changes.hpp"

namespace savflow {
namespace {

constexpr int framesPerSecond = 25;

/// A small 2D step is over in about a millisecond, so a thread that must share its core with the
/// drawing holds the others up by more than it helps.
SolverOptions optionsFor(const Mesh& mesh) {
  const bool small = mesh.dimension == 2 && mesh.cellCount() < 20000;
  return {.threads = small ? std::max(1, QThread::idealThreadCount() - 1) : 0};
}

}  // namespace

Session::Session(Document& document) : document_(document) {
  poller_.setInterval(1000 / framesPerSecond);
  connect(&poller_, &QTimer::timeout, this, &Session::poll);
  connect(&document_, &Document::opening, this, [this] {
    unusedFolder_.clear();
    reset();
    mesher_.clear();
  });
  connect(&document_, &Document::changed, this, &Session::followEdit);
  connect(&mesher_, &Mesher::stateChanged, this, &Session::drive);
  mesher_.request(document_.shared());
}

bool Session::isSteady() const {
  return state_.snapshot && solvesSteady(*state_.snapshot->setup);
}

void Session::followEdit() {
  if (isSteady() && solvesSteady(document_.setup()) && finished() && !spent()) running_ = runOwed_ = true;
  mesher_.request(document_.shared());
}

bool Session::spent() const {
  if (!finished() || !state_.snapshot) return false;
  const Case& setup = document_.setup();
  return (!isSteady() && !solvesSteady(setup) && setup.time.end <= state_.summary.time * (1 + 1e-9)) ||
         sameButForWords(setup, *state_.snapshot->setup);
}

void Session::run() {
  if (running_) return;
  if (spent()) reset();
  running_ = runOwed_ = true;
  mesher_.request(document_.shared());
}

void Session::step() {
  pause();
  if (spent()) return;
  ++stepsOwed_;
  mesher_.request(document_.shared());
}

void Session::pause() {
  if (running_ && isSteady()) solver_.interrupt();
  running_ = runOwed_ = false;
  solver_.pause();
  listen();
}

void Session::cancel() {
  mesher_.cancel();
  solver_.abandon();
  loaded_ = {};
  stepsOwed_ = 0;
  pause();
}

void Session::reset() {
  solver_.reset();
  loaded_ = {};
  running_ = runOwed_ = false;
  stepsOwed_ = 0;
  unkeptSeconds_ = 0;
  news_ = {};
  state_ = {};
  Q_EMIT wasReset();
  record(unusedFolder_);
}

void Session::restore(SavedState state) {
  reset();
  mesher_.adopt(state.setup, state.mesh);
  loaded_ = {state.setup, state.mesh};
  solver_.restore(std::move(state), optionsFor(*loaded_.mesh));
  listen();
}

void Session::record(const std::filesystem::path& folder, bool resume) {
  unusedFolder_ = resume ? std::filesystem::path() : folder;
  solver_.record(folder, resume);
  listen();
}

void Session::saveState(std::function<void(const std::shared_ptr<const SavedState>&)> done) {
  solver_.withSimulation([this, done = std::move(done)](const Simulation& simulation) {
    const auto state = std::make_shared<const SavedState>(simulation.save());
    QMetaObject::invokeMethod(this, [done, state] { done(state); });
  });
  listen();
}

QString Session::stage() const {
  if (!news_.stage.empty()) return toQt(news_.stage);
  return mesher_.state() == Mesher::State::Meshing ? "Meshing" : "";
}

void Session::drive() {
  if (mesher_.state() == Mesher::State::Failed) {
    stepsOwed_ = 0;
    if (std::exchange(runOwed_, false)) running_ = false;
  }
  if (mesher_.state() == Mesher::State::Ready && (running_ || stepsOwed_ > 0)) {
    load();
    for (; stepsOwed_ > 0; --stepsOwed_) solver_.step();
    runOwed_ = false;
    if (running_) solver_.run();
    return listen();
  }
  Q_EMIT statusChanged();
}

void Session::load() {
  const Problem problem{document_.shared(), mesher_.result().mesh};
  if (problem.mesh == loaded_.mesh && sameButForWords(*problem.setup, *loaded_.setup)) return;
  const auto& before = state_.snapshot ? state_.snapshot->mesh : loaded_.mesh;
  if (before && before->dimension != problem.mesh->dimension) {
    const auto wishes = std::pair(running_, stepsOwed_);
    reset();
    std::tie(running_, stepsOwed_) = wishes;
  }
  Q_EMIT starting();
  loaded_ = problem;
  if (isSteady()) solver_.interrupt();
  solver_.load(problem, optionsFor(*problem.mesh));
}

void Session::listen() {
  news_.busy = true;
  if (!poller_.isActive()) poller_.start();
  Q_EMIT statusChanged();
}

void Session::poll() {
  SolverNews news = solver_.take();
  std::optional<RunState> state = std::exchange(news.state, std::nullopt);
  if (news_.running) unkeptSeconds_ += sincePoll_.seconds();
  if (!news.recording.empty()) unkeptSeconds_ = 0;
  sincePoll_ = {};
  news_ = news;
  if (!news.busy) {
    poller_.stop();
    running_ = runOwed_;
  }
  if (state) {
    if (state->summary.steps > state_.summary.steps) unusedFolder_.clear();
    state_ = std::move(*state);
    Q_EMIT advanced();
  }
  for (const Steered& change : news.steered) {
    const QString text = describeChange(*change.before, *change.after);
    if (!text.isEmpty() && !solvesSteady(*change.before) && !solvesSteady(*change.after))
      Q_EMIT steered(change.time, text);
  }
  for (const SolverFault& fault : news.faults) {
    if (fault.during != SolverFault::During::Writing) loaded_ = {};
    Q_EMIT failed(fault);
  }
  Q_EMIT statusChanged();
}

}  // namespace savflow
