#include "ui/worker/solver_thread.hpp"

#include <QTemporaryDir>
#include <QTest>
#include <atomic>
#include <chrono>
#include <random>

#include "solver/case/case_file.hpp"
#include "solver/import/build_mesh.hpp"
#include "solver/output/checkpoint.hpp"
#include "ui/worker/latest_job.hpp"

using namespace savflow;
using namespace std::chrono_literals;

namespace {

Problem cavity(const std::vector<std::string>& overrides = {}) {
  const Case setup = parseCase(R"(
    geometry.domain = { shape = "rectangle", min = [0, 0], max = [1, 1] }
    mesh.divisions = [6, 6]
    fluid.viscosity = 0.05
    time = { end = 0.5, step = 0.01 }
    boundary.top = { type = "wall", value = [1, 0] })",
                               {}, overrides);
  return {std::make_shared<const Case>(setup), std::make_shared<const Mesh>(buildMesh(setup))};
}

/// Pieces the news together as the window does.
struct Listener {
  explicit Listener(SolverThread& thread) : solver(thread) {}

  void hear() {
    last = solver.take();
    faults.insert(faults.end(), last.faults.begin(), last.faults.end());
    steered += static_cast<int>(last.steered.size());
    if (!last.state) return;
    const History& rows = last.state->rows;
    snapshot = last.state->snapshot;
    passed += last.state->passed.size();
    history.columns = rows.columns;
    history.values.resize(last.state->firstRow * rows.columns.size());
    history.values.insert(history.values.end(), rows.values.begin(), rows.values.end());
  }
  void until(const std::function<bool()>& done) {
    for (hear(); !done(); hear()) std::this_thread::sleep_for(1ms);
  }
  void untilIdle() {
    until([this] { return !last.busy; });
  }

  SolverThread& solver;
  SolverNews last;
  History history;
  std::shared_ptr<const Snapshot> snapshot;
  std::vector<SolverFault> faults;
  int steered = 0;
  std::size_t passed = 0;
};

}  // namespace

class SolverThreadTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  void givesWhatAPlainLoopGives_data() {
    QTest::addColumn<QStringList>("overrides");
    QTest::newRow("fixed step") << QStringList{};
    // The sudden force makes the guard go back, which shortens the history.
    QTest::newRow("automatic step") << QStringList{"time.step=auto", "time.end=1", "fluid.viscosity=0.005",
                                                   "forcing.force=[\"max(t-0.5, 0)*4000*y\", 0]"};
  }
  void givesWhatAPlainLoopGives() {
    QFETCH(QStringList, overrides);
    std::vector<std::string> changes;
    for (const QString& each : overrides) changes.push_back(each.toStdString());
    const Problem problem = cavity(changes);
    Simulation plain(*problem.setup, problem.mesh, {.threads = 1});
    while (!plain.finished()) plain.step();

    SolverThread solver;
    Listener listener(solver);
    solver.load(problem, {.threads = 1});
    bool wentBack = false;
    while (!listener.last.finished) {
      const std::size_t rows = listener.history.rowCount();
      solver.step();
      if (wentBack) solver.run();
      listener.untilIdle();
      QVERIFY(listener.faults.empty());
      wentBack |= listener.history.rowCount() < rows;
    }
    QCOMPARE(wentBack, !problem.setup->time.step);
    QCOMPARE(listener.history.rowCount(), plain.history().rowCount());
    QVERIFY(listener.history.values == plain.history().values);
    QVERIFY(listener.snapshot->velocity == plain.snapshot()->velocity);
  }

  void doesNotWaitForItsListener() {
    SolverThread solver;
    solver.load(cavity(), {});
    solver.run();
    std::atomic<bool> finished = false;
    while (!finished) {
      solver.withSimulation([&](const Simulation& simulation) { finished = simulation.finished(); });
      std::this_thread::sleep_for(5ms);
    }
    Listener listener(solver);
    listener.untilIdle();
    QCOMPARE(listener.snapshot->step, 50);
    QVERIFY(listener.passed >= 2);  // The start, and at least the first slice of steps.
    QCOMPARE(listener.history.at(listener.history.rowCount() - 1, 0), 0.5);
    QVERIFY(listener.history.at(0, 0) < 0.011);
  }

  void aFailedEditLeavesTheRunWhole() {
    SolverThread solver;
    Listener listener(solver);
    solver.load(cavity(), {});
    solver.step();
    listener.untilIdle();
    solver.load(cavity({"boundary.left.type=velocity", "boundary.left.value=[1, 0]"}), {});  // No way out.
    solver.step();
    listener.untilIdle();
    solver.load(cavity({"fluid.viscosity=0.1"}), {});
    solver.step();
    listener.untilIdle();
    QCOMPARE(listener.faults.size(), 1U);
    QCOMPARE(listener.faults[0].during, SolverFault::During::Steering);
    QCOMPARE(listener.steered, 1);
    QCOMPARE(listener.snapshot->step, 3);
    QCOMPARE(listener.snapshot->setup->fluid.viscosity, 0.1);
  }

  void saysNothingOfARunThatWasReset() {
    SolverThread solver;
    solver.load(cavity({"time.end=1e6"}), {});
    solver.run();
    Listener before(solver);
    before.until([&] { return before.snapshot && before.snapshot->step > 0; });
    solver.reset();
    Listener after(solver);
    after.untilIdle();
    QVERIFY(!after.snapshot && !after.last.running);
  }

  void closingInMidRunLeavesACheckpoint() {
    const QTemporaryDir folder;
    double seen = 0;
    {
      SolverThread solver;
      Listener listener(solver);
      solver.record(folder.path().toStdString());
      solver.load(cavity({"time.end=1e6"}), {});
      solver.run();
      listener.until([&] { return listener.snapshot && listener.snapshot->step > 3; });
      seen = listener.snapshot->time;
    }
    SolverThread solver;
    Listener listener(solver);
    solver.restore(readCheckpoint(folder.path().toStdString()), {});
    listener.untilIdle();
    QVERIFY(listener.snapshot->time >= seen);
  }

  void anAbandonedSetUpLeavesNoRun() {
    SolverThread solver;
    Listener listener(solver);
    solver.load(cavity({"mesh.divisions=[150, 150]"}), {});
    solver.run();
    listener.until([&] { return !listener.last.stage.empty(); });
    solver.abandon();
    listener.untilIdle();
    QVERIFY(!listener.snapshot && !listener.last.running && listener.faults.empty());
  }

  void survivesAnyOrderOfCommands() {
    const std::vector<Problem> problems{cavity(), cavity({"scheme.method=sr-sav"}),
                                        cavity({"mesh.divisions=[5, 7]"})};
    std::mt19937 random(7);
    SolverThread solver;
    Listener listener(solver);
    const std::vector<std::function<void()>> commands{
        [&] { solver.load(problems[random() % problems.size()], {.threads = 2}); },
        [&] { solver.run(); },
        [&] { solver.pause(); },
        [&] { solver.step(); },
        [&] { solver.reset(); },
        [&] { solver.abandon(); }};
    for (int turn = 0; turn < 300; ++turn) {
      commands[random() % commands.size()]();
      std::this_thread::sleep_for(1ms * (random() % 3));
      listener.hear();
    }
    solver.load(problems[0], {});
    solver.run();
    listener.untilIdle();
    QVERIFY(listener.faults.empty());
    QVERIFY(listener.last.finished);
    QCOMPARE(listener.snapshot->time, 0.5);
  }

  void onlyTheLatestJobIsLeftToFinish() {
    std::atomic<int> finished = 0;
    std::atomic<bool> started = false;
    LatestJob worker;
    const auto endless = [&](const std::stop_token& stop) {
      for (started = true; !stop.stop_requested();) std::this_thread::sleep_for(1ms);
    };
    const std::stop_token first = worker.start(endless);
    while (!started) std::this_thread::sleep_for(1ms);
    const std::stop_token second = worker.start([&](const std::stop_token&) { ++finished; });
    while (finished == 0) std::this_thread::sleep_for(1ms);
    QVERIFY(first.stop_requested() && !second.stop_requested());
    worker.start(endless);  // The destructor has to stop it.
  }
};

QTEST_APPLESS_MAIN(SolverThreadTest)
#include "solver_thread_test.moc"
