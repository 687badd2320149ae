#include <random>

#include "solver/base/text.hpp"
#include "solver/linalg/instruction_sets.hpp"
#include "solver/schemes/stepper.hpp"
#include "tests/support/flows.hpp"

using namespace savflow;
using namespace savflow::test;

namespace {

/// A quadratic velocity and a linear pressure, which the elements hold exactly: all error is the scheme's.
constexpr const char* polynomial = R"toml(
geometry.domain = { shape = "rectangle", min = [0, 0], max = [1, 1] }
mesh.divisions = [3, 3]
fluid.viscosity = 0.2
scheme.epsilon = 1e-10
scales = { velocity = 1, length = 1 }
time = { end = 1, step = 0.01 }
initial.velocity = ["y^2", "x^2"]
boundary.left = { type = "velocity", value = ["cos(t)*y^2", "cos(t)*x^2"] }
boundary.right = { type = "velocity", value = ["cos(t)*y^2", "cos(t)*x^2"] }
boundary.bottom = { type = "velocity", value = ["cos(t)*y^2", "cos(t)*x^2"] }
boundary.top = { type = "velocity", value = ["cos(t)*y^2", "cos(t)*x^2"] }
exact = { velocity = ["cos(t)*y^2", "cos(t)*x^2"], pressure = "sin(t)*(x-0.5)" }
probe = [{ name = "side", at = [0.9, 0.4] }]
[forcing]
force = ["-sin(t)*y^2 + 2*cos(t)^2*x^2*y - 0.4*cos(t) + sin(t)", "-sin(t)*x^2 + 2*cos(t)^2*x*y^2 - 0.4*cos(t)"]
)toml";

/// A few seeded plane waves in each component: neither free of divergence nor at rest on the walls.
std::string randomField(int dimension, std::mt19937& random) {
  const auto draw = [&](double size) {
    return exactText(std::uniform_real_distribution<double>(-size, size)(random));
  };
  std::string text = "initial.velocity=[";
  for (int axis = 0; axis < dimension; ++axis) {
    text += "\"0";
    for (int wave = 0; wave < 4; ++wave)
      for (const auto& [before, size] :
           {std::pair{"+(", 1.0}, {")*sin((", 15.0}, {")*x+(", 15.0}, {")*y+(", 15.0}, {")*z)*(", 1.0}})
        text += before + draw(size) + (before[2] == 'z' ? ")" : "");
    text += "\",";
  }
  return text + "]";
}

std::string stepOf(double step) {
  return "time.step=" + exactText(step);
}

}  // namespace

class SchemesTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  void cleanup() { useInstructionSet(""); }

  // (3-7) and (3-8): the change of the modified energy is minus the losses, to round-off, for any step.
  void energyLawsHoldInAClosedBox() {
    std::mt19937 random(1);
    for (const int dimension : {2, 3}) {
      for (const Overrides& order :
           {Overrides{"scheme.order=1"}, Overrides{"scheme.damped_start=false"}, Overrides{}}) {
        for (const double step : {1e-3, 1e-2, 1e-1, 1.0, 1e1, 1e2, 1e3}) {
          Simulation run =
              started(caseOf(box, (dimension == 3 ? asCube : Overrides{}) + order +
                                      Overrides{randomField(dimension, random), stepOf(step),
                                                "time.end=" + exactText(10 * step), "scheme.epsilon=1e-3",
                                                "scales={ velocity = 1, length = 1 }"}));
          double energy = run.summary().savEnergy;
          QVERIFY(energy > 1e-3);
          run = toEnd(std::move(run));
          QCOMPARE(run.history().rowCount(), 10U);
          for (std::size_t row = 0; row < 10; ++row) {
            const auto at = [&](const char* name) { return column(run, name)[row]; };
            const double losses =
                at("budget_viscous") + at("budget_grad_div") + at("budget_penalty") + at("budget_numerical");
            VERIFY_NEAR(at("sav_energy"), at("kinetic_energy") + 0.5 * at("q") * at("q") - 0.5, 1e-15);
            VERIFY_NEAR(at("sav_energy") - energy, -losses, 1e-12);
            QVERIFY(at("budget_viscous") >= 0 && at("budget_grad_div") >= 0 && at("budget_penalty") >= 0 &&
                    at("budget_numerical") >= 0);
            energy = at("sav_energy");
          }
        }
      }
    }
  }

  void theBudgetClosesWithThroughFlowAndForcing() {
    for (const Overrides& scheme : allSchemes) {
      const Simulation run =
          finishedRun(cylinder, scheme + Overrides{"boundary.left.ramp=0.03", R"(forcing.force=["y*t", 1])",
                                                   "boundary.cylinder.omega=9", "boundary.top.type=slip"});
      QVERIFY(largest(column(run, "budget_boundary")) > 1e-3);
      QVERIFY(largest(column(run, "budget_forcing")) > 1e-7);
      VERIFY_NEAR(largest(column(run, "budget_residual")), 0, 1e-11);
    }
  }

  void ordersInTime() {
    for (const Overrides& scheme : savSchemes) {
      const int order = caseOf(polynomial, scheme).scheme.order;
      // The cubic forcing is interpolated, so runs are compared with each other: their differences halve or
      // quarter.
      std::vector<Simulation> runs;
      for (const double step : {0.02, 0.01, 0.005})
        runs.push_back(finishedRun(polynomial, scheme + Overrides{stepOf(step)}));
      const auto pressure = [&](int run) { return runs[run].summary().probes[0].pressure; };
      VERIFY_NEAR(std::log2(distance(runs[0], runs[1]) / distance(runs[1], runs[2])), order, 0.1);
      VERIFY_NEAR(std::log2((pressure(0) - pressure(1)) / (pressure(1) - pressure(2))), order, 0.1);
      VERIFY_NEAR(runs[2].summary().errors.velocityMax.value_or(NAN), 0, 1e-3);
      VERIFY_NEAR(pressure(2), 0.4 * std::sin(1.0), 5e-3);
    }
  }

  void anImpulsiveStartKeepsSecondOrderAndDoesNotRing() {
    std::vector<Simulation> runs;
    for (const double step : {1e-3, 5e-4, 2.5e-4}) runs.push_back(finishedRun(cylinder, {stepOf(step)}));
    VERIFY_NEAR(std::log2(distance(runs[0], runs[1]) / distance(runs[1], runs[2])), 2, 0.2);
    const std::vector<double> drag = column(runs[0], "cylinder_cd");
    QVERIFY(largest(drag) < 20);
    QCOMPARE(wobbles(drag, 4, drag.size()), 0);
    const Simulation raw = finishedRun(cylinder, {"scheme.project_start=false", "scheme.damped_start=false"});
    QVERIFY(wobbles(column(raw, "cylinder_cd"), 4, drag.size()) > 30);
  }

  void eachLevelGainsAnOrderInEpsilon() {
    const Simulation incompressible = finishedRun(polynomial);
    for (const int levels : {1, 2, 3}) {
      const auto error = [&](const char* epsilon) {
        return distance(incompressible,
                        finishedRun(polynomial, {"scheme.method=sr-sav",
                                                 "scheme.iterations=" + std::to_string(levels), epsilon}));
      };
      VERIFY_NEAR(std::log2(error("scheme.epsilon=0.01") / error("scheme.epsilon=0.005")), levels, 0.1);
    }
  }

  void theHistorysDivergenceIsTheMeasuredOne() {
    for (const Overrides& scheme : allSchemes) {
      const Simulation run = finishedRun(cylinder, scheme + Overrides{"scheme.epsilon=1e-2"});
      QVERIFY(run.summary().divergenceMax > 1e-10);
      VERIFY_NEAR(column(run, "divergence_max").back(), run.summary().divergenceMax, 1e-11);
    }
  }

  void resultsDoNotDependOnUnits() {
    for (const Overrides& scheme : allSchemes) {
      Case metres = caseOf(cylinder, scheme + Overrides{"scheme.epsilon=1e-2", "probe=[]"});
      if (traitsOf(metres.scheme).order == 2) metres.time.step.reset();
      const Summary expected = toEnd(started(metres)).summary();
      for (const auto& [length, speed] : {std::pair{1e3, 1e3}, {1e-3, 1.0}, {7.0, 1e-2}}) {
        Case scaled = metres;
        scaled.fluid.viscosity *= length * speed;
        scaled.time.end *= length / speed;
        if (scaled.time.step) *scaled.time.step *= length / speed;
        scaled.boundaries["left"].speed *= speed;
        scaled.forces[0] = {"cylinder", speed, 0.1 * length};
        Mesh mesh = *meshOf(metres);
        for (Point& node : mesh.nodes) node = length * node;
        const Summary summary =
            toEnd(Simulation(scaled, std::make_shared<const Mesh>(mesh), {.threads = 1})).summary();
        QCOMPARE(summary.steps, expected.steps);
        VERIFY_NEAR(summary.forces[0].cd, expected.forces[0].cd, 1e-7);
        VERIFY_NEAR(summary.q, expected.q, 1e-10);
      }
    }
  }

  void everyInstructionSetAndThreadCountAgreesWithCholmod() {
    const Overrides lidIn3d = asCube + Overrides{"boundary.top.value=[1, 0, 0.5]",
                                                 R"(boundary.back={ type = "periodic", partner = "front" })"};
    for (const Overrides& scheme : {savSchemes[1], savSchemes[3]}) {
      for (const Case& setup : {caseOf(cylinder, scheme), caseOf(box, lidIn3d + scheme)}) {
        const Simulation reference = toEnd(started(setup, {.threads = 1, .referenceSolver = true}));
        for (const std::string& instructions : instructionSets()) {
          useInstructionSet(instructions);
          for (const int threads : {1, 2, 3})
            VERIFY_NEAR(distance(toEnd(started(setup, {.threads = threads})), reference), 0, 1e-11);
        }
      }
    }
  }

  // A restore drops the lead of the earlier levels, so here each level is solved in turn at every step.
  void levelsThatSharePassesEqualLevelsInTurn() {
    const Case setup = caseOf(
        polynomial, {"scheme.method=sr-sav", "scheme.iterations=4", "scheme.epsilon=0.3", "time.end=0.1"});
    Simulation inTurn = started(setup);
    while (!inTurn.finished()) {
      inTurn.step();
      inTurn = Simulation(setup, meshOf(setup), inTurn.save(), {.threads = 1});
    }
    VERIFY_NEAR(distance(inTurn, toEnd(started(setup))), 0, 1e-14);
  }
};

QTEST_APPLESS_MAIN(SchemesTest)
#include "schemes_test.moc"
