#include "solver/base/text.hpp"
#include "tests/support/flows.hpp"

using namespace savflow;
using namespace savflow::test;

namespace {

const Overrides split{"scheme.convection=split"};
const Overrides swirl{R"toml(initial.velocity=["sin(pi*x)^2*sin(2*pi*y)", "-sin(2*pi*x)*sin(pi*y)^2"])toml"};

Overrides steps(double step, double end) {
  return {"time={ step = " + exactText(step) + ", end = " + exactText(end) + " }"};
}

}  // namespace

class SplitTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  void theEnergyLawHoldsInAClosedBoxAtAnyStep() {
    const Overrides curved{
        R"(geometry.body=[{ name = "post", shape = "circle", center = [0.4, 0.5], radius = 0.15 }])",
        "mesh={ size = 0.15, body_size = 0.1 }"};
    for (const Overrides& scheme : savSchemes) {
      for (const double step : {1e-3, 1e-1, 10.0, 1e3}) {
        const Simulation run = finishedRun(box, scheme + split + swirl + curved + steps(step, 20 * step));
        QVERIFY(run.splitsConvection());
        VERIFY_NEAR(largest(column(run, "budget_residual")), 0, 1e-10);
        VERIFY_NEAR(largest(column(run, "budget_boundary")), 0, 0);
        if (run.setup().scheme.method != Method::PSav) continue;
        for (const double change : column(run, "budget_energy_change")) QVERIFY(change < 1e-12);
      }
    }
  }

  void withThroughFlowTheBudgetClosesAndTheForcesAreTheSame() {
    for (const Overrides& boundaries :
         {Overrides{"boundary.top.type=slip", "boundary.cylinder.omega=9", "boundary.left.speed=1+t"},
          Overrides{R"(boundary.right={ type = "pressure", pressure = 3, resistance = 40 })",
                    "scheme.method=sr-sav"}}) {
      const Overrides common = boundaries + steps(2.5e-4, 0.1);
      const Simulation run = finishedRun(cylinder, common + split), plain = finishedRun(cylinder, common);
      QVERIFY(run.splitsConvection() && !plain.splitsConvection());
      VERIFY_NEAR(largest(column(run, "budget_residual")), 0, 1e-10);
      VERIFY_NEAR(run.summary().forces[0].cd, plain.summary().forces[0].cd, 2e-3);
      VERIFY_NEAR(run.summary().q, 1, 1e-4);
    }
  }

  void itKeepsTheOrderInTime() {
    for (const Overrides& scheme : savSchemes) {
      const auto runWith = [&](double step) {
        return finishedRun(box,
                           scheme + split + swirl + steps(step, 0.2) + Overrides{"scheme.epsilon=1e-10"});
      };
      const Simulation middle = runWith(1e-3);
      VERIFY_NEAR(std::log2(distance(runWith(2e-3), middle) / distance(middle, runWith(5e-4))),
                  middle.setup().scheme.order, 0.2);
    }
  }

  void aFixedStepIsEitherRightOrMarked() {
    const double right = finishedRun(cylinder, steps(5e-4, 0.6)).summary().forces[0].cd;
    int marked = 0;
    for (const double step : {2e-3, 4e-3, 6e-3, 1e-2, 2e-2, 3e-2, 0.1, 0.3}) {
      const Summary summary = finishedRun(cylinder, split + steps(step, 0.6)).summary();
      if (!summary.unreliable) VERIFY_NEAR(summary.forces[0].cd, right, 0.01 * right);
      marked += summary.unreliable ? 1 : 0;
    }
    QVERIFY(marked > 0 && marked < 8);
  }

  void theAutomaticStepSplitsForFewerStepsAndResumesExactly() {
    const Case setup = caseOf(cylinder, {"time={ end = 4 }", "fluid.viscosity=1.4e-3"});
    const Simulation whole = toEnd(started(setup)),
                     plain = toEnd(started(withOverrides(setup, {"scheme.convection=explicit"})));
    QVERIFY(whole.splitsConvection() && !plain.splitsConvection() && whole.notices().empty());
    QVERIFY(2 * whole.summary().steps < plain.summary().steps);
    VERIFY_NEAR(whole.summary().forces[0].cd, plain.summary().forces[0].cd,
                0.003 * plain.summary().forces[0].cd);

    Simulation pieces = started(setup);
    while (!pieces.finished()) {
      for (int step = 0; step < 97; ++step) pieces.step();
      pieces = Simulation(setup, meshOf(setup), pieces.save(), {.threads = 1});
    }
    QVERIFY(pieces.history().values == whole.history().values);
  }
};

QTEST_APPLESS_MAIN(SplitTest)
#include "split_test.moc"
