#include "solver/base/text.hpp"
#include "solver/monitors/force_means.hpp"
#include "solver/solution/through_flow.hpp"
#include "tests/support/flows.hpp"

using namespace savflow;
using namespace savflow::test;

namespace {

constexpr const char* duct = R"toml(
geometry.domain = { shape = "rectangle", min = [0, 0], max = [4, 1] }
mesh.divisions = [16, 8]
fluid = { viscosity = 0.5, density = 2 }
time.end = 4
boundary.left = { type = "velocity", profile = "parabolic", speed = 1 }
boundary.right = { type = "outflow" }
probe = [{ name = "mid", at = [2, 0.5] }]
)toml";

constexpr const char* junction = R"toml(
geometry.domain = { shape = "polygon", points = [[0, -0.095], [0.8, -0.095], [0.8, -0.5], [1, -0.5], [1, 0.5], [0.8, 0.5], [0.8, 0.095], [0, 0.095]] }
mesh = { size = 0.05, names = { side8 = "in", side3 = "down", side5 = "up" } }
fluid.viscosity = 0.1
time.end = 1
boundary.in = { type = "velocity", profile = "uniform", flow_rate = 0.19 }
boundary.up = { type = "pressure" }
boundary.down = { type = "pressure" }
)toml";

double flowRate(const Summary& summary, const char* boundary) {
  return summary.value("boundaries", boundary, "flow_rate").value_or(NAN);
}

double pressure(const Summary& summary, const char* boundary) {
  return summary.value("boundaries", boundary, "pressure").value_or(NAN);
}

std::string pressureOn(const std::string& boundary, const std::string& formula,
                       const std::string& more = {}) {
  return "boundary." + boundary + "={ type = \"pressure\", pressure = \"" + formula + "\"" + more + " }";
}

std::string inflowSpeed(const std::string& formula) {
  return "boundary.left.speed=\"" + formula + "\"";
}

History forceHistory(double end, const std::function<double(double)>& lift) {
  History history{{"time", "a_cd", "a_cl"}, {}};
  for (double time = 0.01; time < end; time += 0.004 * (1.5 + std::sin(time)))
    history.values.insert(history.values.end(),
                          {time, 3 + 0.1 * std::sin(8 * pi * time) + std::exp(-2 * time), lift(time)});
  return history;
}

}  // namespace

class EngineeringTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  void aFlowDoesNotDependOnThePressuresLevel() {
    for (const Overrides& scheme : allSchemes) {
      for (const Overrides& scales : {Overrides{}, Overrides{"scales={ velocity = 1, length = 1 }"}}) {
        const auto runAt = [&](const std::string& level) {
          return finishedRun(cylinder, scheme + scales +
                                           Overrides{pressureOn("left", level + "+3", ", ramp = 0.02"),
                                                     pressureOn("right", level)});
        };
        const Simulation plain = runAt("0"), raised = runAt("101325"), swinging = runAt("1e4*sin(9*t)");
        QVERIFY(plain.summary().kineticEnergy > 1e-4);
        VERIFY_NEAR(distance(plain, raised), 0, 1e-9);
        VERIFY_NEAR(distance(plain, swinging), 0, 1e-6);
        VERIFY_NEAR(raised.summary().probes[0].pressure - plain.summary().probes[0].pressure, 101325, 1e-6);
        VERIFY_NEAR(raised.summary().forces[0].cd, plain.summary().forces[0].cd, 1e-6);
      }
    }
  }

  void gravityAddsItsPressureAndBuoyancyAndNothingElse() {
    for (const Overrides& scheme : allSchemes) {
      const Simulation without = finishedRun(cylinder, scheme),
                       with = finishedRun(cylinder, scheme + Overrides{"fluid.gravity=[3, -10]"});
      QCOMPARE(distance(with, without), 0);
      const Point buoyancy = with.summary().forces[0].force - without.summary().forces[0].force;
      VERIFY_NEAR(norm(buoyancy - pi * 0.05 * 0.05 * Point{-3, 10, 0}), 0, 2e-6);
      VERIFY_NEAR(with.summary().probes[0].pressure - without.summary().probes[0].pressure,
                  3 * (0.4 - 1) - 10 * (0.22 - 0.205), 1e-9);
    }
  }

  void aForceThatThePressureBalancesIsNoSpeed() {
    for (const char* force : {"[0, -9.81]", R"toml(["sin(t)", -9.81])toml", R"(["9*x", "9*y"])"}) {
      const Case setup = caseOf(box, {std::string("forcing.force=") + force, "boundary.top.value=[0.1, 0]"});
      VERIFY_NEAR(reynoldsNumber(setup, *meshOf(setup)).value, 10, 1e-9);
    }
  }

  void aForcingThatDrawsFluidThroughAnOutflowIsWarnedOfAndMended() {
    const Case setup = caseOf(duct, {"forcing.force=[0, -9.81]"});
    const std::vector<Notice> notices = started(setup).notices();
    QVERIFY(notices.size() == 1 && mentions(notices, "fluid.gravity"));
    const Simulation mended = toEnd(started(withOverrides(setup, notices[0].mend)));
    QVERIFY(mended.notices().empty());
    VERIFY_NEAR(distance(mended, finishedRun(duct)), 0, 1e-12);
    QVERIFY(started(caseOf(duct, {"forcing.force=[3, 0]"})).notices().empty());
  }

  void theDefaultPenaltyKeepsTheMassAtAnyReynoldsNumberAndLength() {
    for (const char* viscosity : {"1e6", "1", "1e-3"}) {
      for (const char* length : {"1", "30", "1000"}) {
        for (const Overrides& scheme : {savSchemes[0], savSchemes[1], savSchemes[3]}) {
          const Summary summary =
              finishedRun(duct,
                          scheme + Overrides{std::string("fluid.viscosity=") + viscosity, "probe=[]",
                                             "time.end=0.3", std::string("geometry.domain.max.0=") + length})
                  .summary();
          VERIFY_NEAR(flowRate(summary, "right"), 1, 1e-4);
        }
      }
    }
  }

  void anInflowCarriesTheFluxOfItsData() {
    const std::vector<std::pair<std::string, double>> inflows{
        {R"(profile = "uniform", speed = 2)", 2},
        {R"(profile = "parabolic", flow_rate = "3+t")", 3.1},
        {R"toml(value = ["y^(1/7)", 0])toml", 7.0 / 8},
        {R"toml(value = ["(1+t)*(y>0.3)", "y"])toml", 1.1 * 0.7}};
    for (const auto& [inflow, flux] : inflows) {
      const Overrides open{"boundary.left={ type = \"velocity\", " + inflow + " }",
                           "boundary.right.type=outflow"};
      VERIFY_NEAR(flowRate(finishedRun(box, open).summary(), "left"), -flux, 1e-4 * flux);
      if (inflow.starts_with("profile"))
        VERIFY_NEAR(flowRate(finishedRun(box, asCube + open).summary(), "left"), -flux, 1e-12);
    }
  }

  void fluidEntersStablyThroughAPressureBoundary() {
    for (const double viscosity : {2e-3, 5e-4}) {
      const Overrides driven{pressureOn("left", exactText(96 * viscosity)), pressureOn("right", "0"),
                             "fluid.viscosity=" + exactText(viscosity), "time.end=60",
                             R"toml(initial.velocity=["6*y*(1-y)+0.01*sin(9*x)*sin(6*pi*y)", 0])toml"};
      const Simulation run = finishedRun(duct, driven);
      VERIFY_NEAR(run.summary().probes[0].velocity[0], 1.5, 0.003);
      VERIFY_NEAR(largest(column(run, "budget_residual")), 0, 1e-12);
      // Without the mend a jet grows, and the guard says where.
      const Summary raw = finishedRun(duct, driven + Overrides{"scheme.backflow=false"}).summary();
      QVERIFY(raw.unreliable && mentions(raw.notices, "enters through \"left\"") && raw.steps < 20000);
    }
  }

  void aResistanceIsStableAtAnyValue() {
    for (const Overrides& scheme : savSchemes) {
      for (const double resistance : {1e-3, 10.0, 1e5, 1e10}) {
        const std::string outlet = pressureOn("right", "7", ", resistance = " + exactText(resistance));
        const Simulation pumped =
            finishedRun(duct, scheme + Overrides{outlet, "boundary.top.value=[0.5, 0]", "time.step=0.1"});
        VERIFY_NEAR(pressure(pumped.summary(), "right"), 7 + resistance, 0.2 + 1e-4 * resistance);
        VERIFY_NEAR(flowRate(pumped.summary(), "right"), 1, 1e-4);
        // The terms grow with R, and so does the cancellation in Woodbury's identity.
        VERIFY_NEAR(largest(column(pumped, "budget_residual")), 0,
                    1e-9 * (1 + resistance) * (1 + 1e-8 * resistance));
        // The duct's own resistance is 12 mu L / h^3.
        const Summary pushed =
            finishedRun(duct, scheme + Overrides{outlet, pressureOn("left", "107")}).summary();
        VERIFY_NEAR(flowRate(pushed, "right") * (48 + resistance), 100, 0.05);
        QVERIFY(pushed.notices.empty());
      }
    }
  }

  void outletsShareTheFlowByTheirResistances() {
    const Case setup = caseOf(junction, {"boundary.up.resistance=1e6", "boundary.down.resistance=3e6"});
    const ThroughFlow flow = throughFlow(setup, toEnd(started(setup)).summary());
    QCOMPARE(flow.openings.at(2).name, "up");
    VERIFY_NEAR(flow.openings[2].share, 0.75, 1e-4);
    // Poiseuille's drop along the stem, and somewhat more for the entrance and the arms.
    QVERIFY(flow.pressureDrop > 12 * 0.1 * 0.8 / (0.19 * 0.19) && flow.pressureDrop < 40);
  }

  void aDuctsReynoldsNumberIsOnItsInletsHydraulicDiameter() {
    const auto numberOf = [](const Case& setup) { return reynoldsNumber(setup, *meshOf(setup)); };
    const ReynoldsNumber stem = numberOf(caseOf(junction));
    VERIFY_NEAR(stem.length, 0.38, 1e-9);
    VERIFY_NEAR(stem.velocity, 1, 1e-9);
    QVERIFY(stem.lengthIs.find("hydraulic diameter of \"in\"") != std::string::npos);
    VERIFY_NEAR(numberOf(caseOf(junction, {"reynolds.length=0.19"})).value, 1.9, 1e-9);
    const Overrides square =
        asCube + Overrides{R"(boundary.left={ type = "velocity", profile = "uniform", speed = 1 })",
                           "boundary.right.type=outflow"};
    VERIFY_NEAR(numberOf(caseOf(box, square)).length, 1, 1e-12);
    VERIFY_NEAR(numberOf(caseOf(duct, {pressureOn("left", "48"), "time.end=100"})).velocity, 1, 0.05);
  }

  void noPulseIsPassedOver() {
    for (const char* pulse : {"(t>800)*(t<800.01)*sin(100*pi*(t-800))^2", "exp(-((t-123.4)/0.002)^2)",
                              "(t>500)*(t<500.001)", "max(0,1-abs(2*t-1111)/0.3)", "(mod(t,400)>399)"}) {
      const Simulation run = finishedRun(duct, {inflowSpeed(pulse), "time={ end = 1000, steady = 1e-3 }"});
      VERIFY_NEAR(largest(column(run, "left_flow_rate")), 1, 0.005);
      QVERIFY2(!run.summary().unreliable && run.summary().steps < 10000, pulse);
      VERIFY_NEAR(run.summary().divergenceMax, 0, 1e-4);
    }
    QVERIFY(
        mentions(started(caseOf(duct, {inflowSpeed("exp(-((t-1.05)/0.01)^2)"), "time.step=0.1"})).notices(),
                 "passes over a peak"));
  }

  void aFlowIsSteadyOnlyOnceItsDataAre() {
    for (const std::string& change :
         {inflowSpeed("1+(t>30)"), inflowSpeed("1.5+0.5*tanh(t-30)"), pressureOn("left", "48+48*(t>30)"),
          std::string(R"toml(forcing.force=["y*(t>30)*(t<31)", 0])toml")}) {
      const Summary summary = finishedRun(duct, {change, "time={ end = 100, steady = 1e-5 }"}).summary();
      QVERIFY2(summary.steady && summary.time > 30 && summary.time < 100, change.c_str());
      VERIFY_NEAR(flowRate(summary, "right"), change.starts_with("forcing") ? 1 : 2, 1e-3);
    }
  }

  // With the paper's penalty, a long channel keeps 1/cosh(L sqrt(12 epsilon nu)/h) of its flow.
  void aLossOfMassIsMeasuredAndBlamedOnEpsilon() {
    const Overrides leaky{"geometry.domain.max.0=200", "mesh.divisions=[40, 4]",
                          "scales={ velocity = 1, length = 1 }", "time.end=20"};
    const auto check = [&](const Overrides& more, double epsilon, bool unreliable) {
      const Case setup = caseOf(duct, leaky + more);
      const Summary summary = toEnd(started(setup)).summary();
      const double loss = 1 - 1 / std::cosh(200 * std::sqrt(6 * epsilon));
      QVERIFY2(mentions(summary.notices, roundedText(100 * loss, 2) + " % of the flow is lost"),
               summary.notices.at(0).message.c_str());
      QVERIFY(summary.unreliable == unreliable && !mentions(summary.notices, "mesh") &&
              !mentions(summary.notices, "time step"));
      QVERIFY(toEnd(started(withOverrides(setup, summary.notices.back().mend))).notices().empty());
    };
    check({}, 1e-5, true);
    check({"scheme.epsilon=2e-6"}, 2e-6, false);
  }

  void aRunWhoseStepCollapsesStopsAndSaysWhere() {
    const Summary summary =
        finishedRun(duct, {pressureOn("left", "0.2"), pressureOn("right", "0"), "fluid.viscosity=2e-3",
                           "time.end=1e4", "scheme.backflow=false"})
            .summary();
    QVERIFY(summary.unreliable && mentions(summary.notices, "collapsed") &&
            mentions(summary.notices, " at (") && summary.steps < 20000);
  }

  void warningsSurviveAChangeOfProbes() {
    const Overrides warned{"scheme.order=1", "fluid.viscosity=1e-3", "time.end=0.3"};
    const Simulation before = finishedRun(cylinder, warned + Overrides{"probe.0.at=[0.2, 0.2]"});
    QVERIFY(mentions(before.notices(), "first-order error") &&
            mentions(before.notices(), "not in the fluid"));
    const Case moved = caseOf(cylinder, warned);
    const Simulation after(moved, meshOf(moved), before.save());
    QVERIFY(mentions(after.notices(), "first-order error") && !mentions(after.notices(), "not in the fluid"));
  }

  void monitorsChangeInMidRunWithoutAnotherFactor() {
    const Case setup = caseOf(cylinder),
               other = caseOf(cylinder, {R"(probe.1={ name = "new", at = [0.7, 0.1] })", "output.every=1"});
    Simulation run = started(setup);
    for (int k = 0; k < 10; ++k) run.step();
    QVERIFY(!run.adjust(caseOf(cylinder, {"fluid.viscosity=1"})));
    QVERIFY_THROWS_EXCEPTION(InputError, run.adjust(caseOf(cylinder, {"probe.0.at=[9, 9]"})));
    QVERIFY(run.adjust(other));
    const Progress noWork{.report = [](std::string_view stage, double) {
      QTest::qFail(std::string(stage).c_str(), __FILE__, __LINE__);
    }};
    while (!run.finished()) run.step(noWork);
    const Simulation whole = toEnd(started(other));
    QVERIFY(column(run, "cylinder_cd") == column(whole, "cylinder_cd") &&
            std::isnan(column(run, "new_p")[9]));
    QCOMPARE(column(run, "new_p").back(), column(whole, "new_p").back());
  }

  // Concentric spheres in creeping flow: 8 pi mu omega a^3 b^3 / (b^3 - a^3), against the turn.
  void theTorqueOnATurningSphereIsStokess() {
    const Summary summary = finishedRun(R"toml(
geometry.domain = { shape = "sphere", center = [1, 2, 3], radius = 1 }
geometry.body = [{ name = "ball", shape = "sphere", center = [1, 2, 3], radius = 0.5 }]
mesh = { size = 0.25, body_size = 0.12 }
fluid = { viscosity = 100, density = 3 }
time = { end = 0.1, step = 0.005 }
boundary.ball = { omega = 2, axis = [0, 0.6, 0.8] }
force = [{ boundary = "ball", velocity = 1, area = 1 }, { boundary = "outer", velocity = 1, area = 1 }]
)toml")
                                .summary();
    const double exact = 8 * pi * 300 * 2 / 7;
    for (const auto& [name, sign] : {std::pair{"ball", -1.0}, {"outer", 1.0}}) {
      const std::vector<double> torque = summary.values("forces", name, "torque");
      VERIFY_NEAR(norm(Point{torque.at(0), torque.at(1), torque.at(2)} - sign * exact * Point{0, 0.6, 0.8}),
                  0, 0.005 * exact);
    }
  }

  void aPulsingDuctsMeansAreThoseOfItsCycle() {
    const Simulation run =
        finishedRun(junction, {"boundary.in.flow_rate=\"0.19*(1+0.5*sin(4*pi*t))\"", "time.end=4.1"});
    const ThroughFlow mean = throughFlow(run.setup(), run.summary(), true);
    const ThroughFlow steady = throughFlow(run.setup(), finishedRun(junction).summary());
    QVERIFY(std::abs(run.summary().value("boundaries", "in", "flow_rate_mean").value() / -0.19 - 1) < 1e-3);
    QVERIFY(std::abs(mean.pressureDrop.value() / steady.pressureDrop.value() - 1) < 0.01);
    QVERIFY(std::abs(throughFlow(run.setup(), run.summary()).pressureDrop.value() / *steady.pressureDrop -
                     1) > 0.1);
  }

  void meansCoverWholeCyclesOfTheSettledPart() {
    const auto wave = [](double time) { return std::sin(4 * pi * time); };
    const auto meansOf = [](const History& history) {
      return forceMeans(history, "a").value_or(ForceMeans{});
    };
    const ForceMeans periodic = meansOf(
        forceHistory(10.1, [&](double t) { return 0.3 + std::tanh(t) * wave(t) + 9 * std::exp(-4 * t); }));
    VERIFY_NEAR(periodic.cdMean, 3, 1e-4);
    VERIFY_NEAR(periodic.clMean, 0.3, 1e-4);
    VERIFY_NEAR(periodic.clRms, std::sqrt(0.5), 1e-3);
    VERIFY_NEAR(std::remainder(periodic.to - periodic.from, 0.5), 0, 1e-4);
    const ForceMeans beating = meansOf(
        forceHistory(60, [&](double t) { return 0.3 + wave(t) + 0.6 * std::sin(std::sqrt(50) * t); }));
    VERIFY_NEAR(beating.clMean, 0.3, 0.01);
    VERIFY_NEAR(beating.frequency.value_or(NAN), 2, 0.005);
    QVERIFY(beating.to - beating.from > 14);
    const ForceMeans dying =
        meansOf(forceHistory(20, [&](double t) { return 0.3 + std::exp(-0.2 * t) * wave(t); }));
    QVERIFY(!dying.frequency);
    VERIFY_NEAR(dying.clMean, 0.3, 1e-3);
  }
};

QTEST_APPLESS_MAIN(EngineeringTest)
#include "engineering_test.moc"
