#include <random>

#include "solver/base/text.hpp"
#include "solver/output/summary_json.hpp"
#include "solver/solution/mode_fields.hpp"
#include "solver/study/study.hpp"
#include "tests/support/flows.hpp"

using namespace savflow;
using namespace savflow::test;

namespace {

const Overrides steady{"solve.kind=steady"}, unchecked{"solve.kind=steady", "solve.checks=false"};

Simulation continued(const Simulation& from, const Case& setup) {
  return Simulation(setup, meshOf(setup), from.save(), {.threads = 1});
}

/// Plane Poiseuille flow of mean speed `speed`, between walls `height` apart, periodic over `length`.
Case periodicChannel(double height, double length, double viscosity, double speed) {
  return caseOf(
      box,
      steady + Overrides{"geometry.domain.max=[" + exactText(length) + "," + exactText(height) + "]",
                         "fluid.viscosity=" + exactText(viscosity), "mesh.divisions=[6, 12]",
                         R"(boundary.left={ type = "periodic", partner = "right" })",
                         "forcing.force=[" + exactText(12 * viscosity * speed / (height * height)) + ",0]"});
}

}  // namespace

class SteadyTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  void itIsTheFlowThatTimeStepsSettleTo() {
    const Overrides slow{"fluid.viscosity=0.05", "time={ end = 12 }", "scheme.epsilon=1e-8"};
    for (const Overrides& boundaries :
         {Overrides{},
          Overrides{"boundary.top.type=slip", "boundary.cylinder.omega=9", "fluid.gravity=[0, -9]"},
          Overrides{R"(boundary.right={ type = "pressure", pressure = 1e5, resistance = 40 })",
                    "boundary.left.ramp=1"}}) {
      const Simulation solved = finishedRun(cylinder, slow + boundaries + unchecked),
                       marched = finishedRun(cylinder, slow + boundaries);
      QVERIFY(solved.summary().steady && solved.summary().steps < 8 && solved.notices().empty());
      VERIFY_NEAR(distance(solved, marched), 0, 1e-4);
      for (const char* name : {"cylinder_cd", "cylinder_cl", "cylinder_torque", "left_pressure", "wake_p"})
        VERIFY_NEAR(column(solved, name).back(), column(marched, name).back(), 2e-3);
      VERIFY_NEAR(column(solved, "budget_residual").back(), 0,
                  1e-6 * column(solved, "budget_viscous").back());
    }
  }

  void everySolverAndThreadCountAgrees() {
    const Overrides lid = unchecked + Overrides{"boundary.top.value=[1, 0, 0.5]", "boundary.front.type=slip"};
    for (const Case& setup : {caseOf(cylinder, unchecked), caseOf(box, asCube + lid)})
      for (const SolverOptions& options :
           {SolverOptions{.threads = 3}, SolverOptions{.referenceSolver = true}})
        VERIFY_NEAR(distance(toEnd(started(setup, options)), toEnd(started(setup))), 0, 1e-7);
  }

  void continuationReachesWhatNewtonAloneDoesNot() {
    const Simulation run = finishedRun(
        box, unchecked + Overrides{"mesh.divisions=16", "boundary.top.value=[1, 0]", "fluid.viscosity=4e-4"});
    const std::vector<double> shares = column(run, "reynolds_share");
    QVERIFY(run.summary().steady && *std::min_element(shares.begin(), shares.end()) < 1 &&
            shares.back() == 1);
    QVERIFY(column(run, "residual").back() < 1e-8);
  }

  // The slowest mode is sin(pi y/h) along the walls, whatever the speed.
  void aChannelsSlowestModeIsExactInAnyUnits() {
    std::mt19937 random(3);
    const auto power = [&](double low, double high) {
      return std::pow(10, std::uniform_real_distribution(low, high)(random));
    };
    for (int trial = 0; trial < 12; ++trial) {
      const double height = power(-6, 3), viscosity = power(-6, 0), speed = power(-5, 2) * viscosity / height;
      const Summary summary = toEnd(started(periodicChannel(height, 2 * height, viscosity, speed))).summary();
      VERIFY_NEAR(summary.value("boundaries", "right", "flow_rate").value() / (speed * height), 1, 1e-6);
      QVERIFY(summary.stability && summary.stability->stable && !summary.stability->modes.empty());
      VERIFY_NEAR(summary.stability->modes[0].growth * height * height / viscosity, -pi * pi, 0.01);
    }
  }

  void modesComeInTheirOrderAndAsManyAsAsked() {
    const Simulation run =
        finishedRun(box, steady + Overrides{"mesh.divisions=12", "fluid.viscosity=1", "solve.modes=4"});
    const std::vector<Stability::Mode> modes = run.summary().stability.value().modes;
    QCOMPARE(modes.size(), 4U);
    QCOMPARE(modeCount(*run.snapshot()), 4);
    // The Stokes eigenvalues of the unit square.
    VERIFY_NEAR(modes[0].growth, -52.3447, 0.05);
    VERIFY_NEAR(modes[1].growth, -92.1244, 0.3);
    QCOMPARE(parseSummary(summaryText({run.summary(), true})).summary.stability.value().modes[3].growth,
             modes[3].growth);
  }

  void aFastFlowHasAsManyModesAsAskedAndTheSameFirstOne() {
    const auto modesOf = [](const Overrides& asked) {
      return finishedRun(box, steady + asked + Overrides{"boundary.top.value=[1, 0]"})
          .summary()
          .stability.value()
          .modes;
    };
    const std::vector<Stability::Mode> many = modesOf({"solve.modes=5"});
    QCOMPARE(many.size(), 5U);
    VERIFY_NEAR(modesOf({}).at(0).growth, many[0].growth, 1e-3);
    QVERIFY(std::ranges::is_sorted(many, std::greater(), &Stability::Mode::growth));
  }

  void aDuctIsStableAndItsModeIsAtLeastOfTheRightSize() {
    const Overrides duct =
        steady + Overrides{"geometry.domain.max=[10, 1]", "mesh.divisions=[40, 6]",
                           "boundary.right.type=outflow",
                           R"(boundary.left={ type = "velocity", profile = "parabolic", speed = 1 })"};
    const Stability quick = finishedRun(box, duct).summary().stability.value();
    // Disturbances are gone after a few passages, of 10 each.
    QVERIFY(quick.stable && quick.modes.at(0).growth < -0.1 && quick.modes.at(0).growth > -3);
  }

  void anUnstableFlowSaysSoAndGrowsAtThatRateInTime() {
    const Case setup = caseOf(cylinder, steady + Overrides{"fluid.viscosity=1.4e-3", "time={ end = 1 }"});
    const Simulation solved = toEnd(started(setup));
    const Summary summary = solved.summary();
    QVERIFY(summary.steady && !summary.unreliable && !summary.stability.value().stable &&
            mentions(summary.notices, "unstable"));
    const Stability::Mode mode = summary.stability->modes[0];
    const Case inTime = withOverrides(
        setup, summary.notices.back().mend + Overrides{"time.end=" + exactText(2 / mode.frequency)});
    const Simulation run = toEnd(continued(solved, inTime));
    QVERIFY(run.notices().empty());
    const std::vector<double> times = column(run, "time"), wake = column(run, "wake_v");
    std::array<double, 2> swing{};
    for (std::size_t row = 0; row < times.size(); ++row) {
      double& widest = swing[times[row] * mode.frequency > 1];
      widest = std::max(widest, std::abs(wake[row] - summary.probes[0].velocity[1]));
    }
    VERIFY_NEAR(std::log(swing[1] / swing[0]) * mode.frequency, mode.growth, 0.1 * mode.growth);
  }

  void aFlowWithNoSteadyStateIsMarkedAndOffersTime() {
    const Summary summary =
        finishedRun(box, steady + Overrides{R"(boundary.left={ type = "periodic", partner = "right" })",
                                            "boundary.top.type=slip", "boundary.bottom.type=slip",
                                            "forcing.force=[1, 0]"})
            .summary();
    QVERIFY(summary.unreliable && !summary.steady && !summary.stability &&
            mentions(summary.notices, "No steady flow"));
    QVERIFY(summary.notices.back().mend.front() == "solve.kind=transient");
  }

  void dataAreTakenAtTheEndTime() {
    const Summary summary =
        finishedRun(cylinder, unchecked + Overrides{"boundary.left.speed=sqrt(t)/10", "time.end=4"})
            .summary();
    VERIFY_NEAR(summary.value("boundaries", "right", "flow_rate").value(), 0.2 * 0.41, 1e-8);
    QVERIFY(mentions(summary.notices, "at t = 4"));
  }

  void anEditGoesOnFromTheLastFlowAndACheckpointFromAnyIterate() {
    const Case setup = caseOf(cylinder, steady);
    const Simulation whole = toEnd(started(setup));
    Simulation pieces = started(setup);
    while (!pieces.finished()) {
      pieces.step();
      pieces = continued(pieces, setup);
    }
    VERIFY_NEAR(distance(pieces, whole), 0, 1e-6);
    VERIFY_NEAR(pieces.summary().forces[0].cd, whole.summary().forces[0].cd, 1e-6);
    QVERIFY(pieces.summary().stability && modeCount(*pieces.snapshot()) > 0);

    const Case moved = caseOf(cylinder, unchecked + Overrides{"geometry.body.0.center=[0.21, 0.21]"});
    VERIFY_NEAR(distance(toEnd(continued(whole, moved)), toEnd(started(moved))), 0, 1e-6);
    const Case thinner = caseOf(cylinder, unchecked + Overrides{"fluid.viscosity=1.9e-3"});
    QVERIFY(toEnd(continued(whole, thinner)).summary().steps < toEnd(started(thinner)).summary().steps);
  }

  void aCancelledIterationCanBeTakenAgain() {
    Simulation run = started(caseOf(cylinder, steady));
    std::stop_source stop;
    stop.request_stop();
    int cancelled = 0;
    while (!run.finished()) {
      try {
        run.step({stop.get_token()});
      } catch (const Cancelled&) {
        ++cancelled;
        run.step();
      }
    }
    QVERIFY(cancelled >= 3 && run.summary().stability);
    VERIFY_NEAR(distance(run, finishedRun(cylinder, unchecked)), 0, 1e-7);
  }

  void aStudyFindsTheOnset() {
    const StudyTable table = runStudy(
        {.setup = caseOf(cylinder, steady), .key = "fluid.viscosity", .values = {"0.1/42", "0.1/60"}});
    QVERIFY(table.cell(0, "growth").value.value() < 0 && table.cell(1, "growth").value.value() > 0);
    VERIFY_NEAR(table.cell(1, "reynolds").value.value(), 60, 1e-6);
    QVERIFY2(table.note.starts_with("The flow turns unstable at Re = "), table.note.c_str());
    QVERIFY(table.rows[0].warnings.empty());
    QVERIFY(joined(table.rows[1].warnings, " ").starts_with("This steady flow is unstable"));
  }
};

QTEST_APPLESS_MAIN(SteadyTest)
#include "steady_test.moc"
