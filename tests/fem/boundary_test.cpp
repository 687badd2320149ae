#include "tests/support/flows.hpp"

using namespace savflow;
using namespace savflow::test;

namespace {

/// Poiseuille flow, which P2-P1 holds exactly, started in its steady state.
constexpr const char* channel = R"toml(
geometry.domain = { shape = "rectangle", min = [0, 0], max = [2, 1] }
mesh.divisions = [6, 4]
fluid = { viscosity = 0.5, density = 3 }
scheme.epsilon = 1e-12
time = { end = 0.2, step = 0.02 }
initial.velocity = ["6*y*(1-y)", 0]
boundary.left = { type = "velocity", profile = "parabolic", speed = 1 }
boundary.right = { type = "outflow" }
exact = { velocity = ["6*y*(1-y)", 0], pressure = "18*(2-x)" }
force = [{ boundary = "bottom", velocity = 1, length = 2 }]
probe = [{ name = "middle", at = [0.7, 0.5] }]
)toml";

constexpr const char* disc = R"toml(
geometry.domain = { shape = "circle", center = [0, 0], radius = 1 }
mesh.size = 0.2
fluid.viscosity = 0.5
time = { end = 1, step = 0.02 }
exact = { velocity = ["-y", "x"], pressure = "(x^2+y^2)/2" }
)toml";

double velocityError(const Simulation& simulation) {
  return simulation.summary().errors.velocityMax.value_or(NAN);
}

}  // namespace

class BoundaryTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  void poiseuilleFlowIsExactHoweverItIsDriven() {
    const std::vector<Overrides> drives{{},
                                        {R"(boundary.left={ type = "pressure", pressure = 36 })"},
                                        {R"(boundary.left={ type = "pressure", pressure = "18*2" })",
                                         R"(boundary.right={ type = "pressure", pressure = 0 })"}};
    for (const Overrides& scheme : savSchemes) {
      for (const Overrides& drive : drives) {
        const Summary summary = finishedRun(channel, scheme + drive).summary();
        VERIFY_NEAR(summary.errors.velocityMax.value_or(NAN), 0, 1e-8);
        VERIFY_NEAR(summary.errors.pressureL2.value_or(NAN), 0, 1e-6);
        VERIFY_NEAR(summary.probes[0].pressure, 18 * 1.3, 1e-6);
        // The wall's shear is rho nu 6 on a length of 2, and the mean pressure on it is 18.
        VERIFY_NEAR(summary.forces[0].force[0], 18, 1e-6);
        VERIFY_NEAR(summary.forces[0].force[1], -36, 1e-6);
        VERIFY_NEAR(summary.forces[0].cd, 6, 1e-6);
        QVERIFY(summary.notices.empty());
      }
    }
  }

  void projectionMethodApproachesPoiseuilleFlow() {
    for (const Overrides& drive :
         {Overrides{}, Overrides{R"(boundary.left={ type = "pressure", pressure = 36 })"}}) {
      const Summary summary =
          finishedRun(channel, drive + Overrides{"scheme.method=projection", "time.step=1e-3"}).summary();
      VERIFY_NEAR(summary.errors.velocityMax.value_or(NAN), 0, 0.02);
      VERIFY_NEAR(summary.forces[0].force[0], 18, 0.4);
      VERIFY_NEAR(summary.forces[0].force[1], -36, 0.8);
    }
  }

  void aForcedPeriodicChannelFindsItsParabolaAndStops() {
    const Summary summary =
        finishedRun(channel,
                    {R"(boundary={ left = { type = "periodic", partner = "right" } })",
                     "forcing.force=[6, 0]", "initial.velocity=[0, 0]", "time={ end = 100, steady = 1e-7 }"})
            .summary();
    QVERIFY(summary.steady && summary.time < 50 && summary.notices.empty());
    VERIFY_NEAR(summary.errors.velocityMax.value_or(NAN), 0, 1e-6);
    VERIFY_NEAR(summary.probes[0].pressure, 0, 1e-3);
  }

  void plugFlowPassesBetweenSlantedSlipWalls() {
    for (const int dimension : {2, 3}) {
      const std::string plug = dimension == 2 ? "[0.8, 0.6]" : "[0.8, 0.6, 0]";
      Case setup =
          caseOf(box, (dimension == 3 ? asCube : Overrides{}) +
                          Overrides{R"(boundary.left={ type = "velocity", profile = "uniform", speed = 1 })",
                                    "boundary.right.type=outflow", "exact.velocity=" + plug});
      Mesh mesh = *meshOf(setup);
      for (Point& p : mesh.nodes) p = {0.8 * p[0] - 0.6 * p[1], 0.6 * p[0] + 0.8 * p[1], p[2]};
      for (const Patch& patch : mesh.patches)
        setup.boundaries.try_emplace(patch.name, Boundary{.type = BoundaryType::Slip});
      VERIFY_NEAR(velocityError(toEnd(Simulation(setup, std::make_shared<const Mesh>(mesh)))), 0, 1e-9);
    }
  }

  void aCurvedSlipWallDoesNotBrakeRigidRotation() {
    const Simulation run = finishedRun(disc, {"boundary.outer.type=slip", R"(initial.velocity=["-y", "x"])"});
    VERIFY_NEAR(run.summary().kineticEnergy, pi / 4, 1e-3);
    VERIFY_NEAR(velocityError(run), 0, 2e-3);
    VERIFY_NEAR(largest(column(run, "budget_residual")), 0, 1e-12);
  }

  void aRotatingWallSpinsTheFluidUp() {
    const Simulation run =
        finishedRun(disc, {"boundary.outer.omega=1", "boundary.outer.ramp=0.2", "time.end=2"});
    VERIFY_NEAR(velocityError(run), 0, 1e-3);
    VERIFY_NEAR(run.summary().errors.pressureL2.value_or(NAN), 0, 5e-3);
    QVERIFY(column(run, "kinetic_energy")[0] < 1e-3);
  }

  // With zero mean, the hydrostatic pressure is 1 on the floor.
  void forcesInAClosedRegionUseThePressureOfZeroMean() {
    const Overrides weight{"forcing.force=[0, -2]", "scheme.epsilon=1e-16", "time.step=1e-3",
                           "fluid.viscosity=1e-4",
                           R"(force=[{ boundary = "bottom", velocity = 1, length = 1 }])"};
    for (const Overrides& scheme : allSchemes) {
      const Case setup = caseOf(box, scheme + weight);
      VERIFY_NEAR(toEnd(started(setup)).summary().forces[0].force[1], -1,
                  setup.scheme.method == Method::Projection ? 0.1 : 1e-9);
    }
  }

  void theLidOfACavityRestsInItsCorners() {
    for (const char* type : {"wall", "velocity"}) {
      const auto snapshot =
          finishedRun(box, {std::string("boundary.top.type=") + type, "boundary.top.value=[1, 0]"})
              .snapshot();
      for (int node = 0; node < snapshot->mesh->nodeCount(); ++node) {
        const Point& p = snapshot->mesh->nodes[node];
        if (p[1] == 1) QCOMPARE(snapshot->velocity[node][0], p[0] == 0 || p[0] == 1 ? 0.0 : 1.0);
      }
    }
  }

  void aSmallImbalanceIsCorrectedAndATrueOneRefused() {
    const Overrides plugIn{R"(boundary.left={ type = "velocity", value = [1, 0] })", "scheme.epsilon=1e-6"};
    const Simulation run = finishedRun(
        channel,
        plugIn + Overrides{R"toml(boundary.right={ type = "velocity", value = ["6.01*y*(1-y)", 0] })toml"});
    VERIFY_NEAR(run.summary().divergenceMax, 0, 1e-4);
    QVERIFY(refusal(caseOf(channel, {"boundary.right.type=wall"})).contains("no way out"));
    QVERIFY(refusal(caseOf(channel, {"boundary.right.type=slip", "boundary.left.ramp=0.1"}))
                .contains("no way out"));
    QVERIFY(refusal(caseOf(channel,
                           plugIn + Overrides{R"(boundary.right={ type = "velocity", value = [1.1, 0] })"}))
                .contains("no way in"));
  }

  void backflowThroughAnOutflowBringsNoEnergy() {
    const Overrides suction{R"(boundary.left={ type = "velocity", value = [-1, 0] })",
                            "boundary.right.type=outflow",
                            "boundary.top.type=slip",
                            "boundary.bottom.type=slip",
                            R"(probe=[{ name = "exit", at = [1, 0.5] }])",
                            "scheme.epsilon=1e-9"};
    // Fluid drawn from rest pays its dynamic pressure.
    VERIFY_NEAR(finishedRun(box, suction).summary().probes[0].pressure, -0.5, 1e-5);
    VERIFY_NEAR(finishedRun(box, suction + Overrides{"scheme.backflow=false"}).summary().probes[0].pressure,
                0, 1e-5);
  }

  void whatDoesNotFitTheMeshIsRefusedByName() {
    Case setup = caseOf(channel);
    setup.boundaries["inlet"] = {};
    QVERIFY(refusal(setup).contains("no boundary \"inlet\". Use one of \"left\""));
    setup = caseOf(channel);
    setup.initialVelocity = {"0", "0", "0"};
    QVERIFY(refusal(setup).contains("has 3 components, but the mesh is 2D"));
    setup = caseOf(box);
    setup.boundaries["left"] = {.type = BoundaryType::Periodic, .partner = "top"};
    QVERIFY(refusal(setup).contains("do not match"));
    QVERIFY(
        refusal(caseOf(channel, {R"(initial.velocity=["1/x", 0])"})).contains("not a finite number at (0, "));
    QVERIFY(refusal(caseOf(channel, {"probe.0.at=[3, 0.5]"})).contains("outside the domain"));
    QVERIFY(refusal(caseOf(channel, {"time.step=1e-12"})).contains("billion steps"));
    const Summary covered = finishedRun(cylinder, {"probe.0.at=[0.2, 0.2]"}).summary();
    QVERIFY(mentions(covered.notices, "not in the fluid") && std::isnan(covered.probes[0].pressure) &&
            !covered.unreliable);
  }
};

QTEST_APPLESS_MAIN(BoundaryTest)
#include "boundary_test.moc"
