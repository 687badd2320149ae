#include "solver/case/case_file.hpp"
#include "solver/run/simulation.hpp"
#include "tests/mesh/checks.hpp"
#include "tests/mesh/samples.hpp"

using namespace savflow;
using namespace savflow::test;

namespace {

Case duct(const std::string& domain, const std::string& rest = {}) {
  const Case setup = parseCase(
      "fluid.viscosity = 1\nsolve = { kind = 'steady', checks = false }\ngeometry.domain = " + domain + '\n' +
      rest);
  return parseCase(caseText(setup));
}

const std::string channel =
    "{ shape = 'rectangle', min = [0, 0], max = [4, 1] }\nboundary.left = { type = 'pressure', pressure = 48 "
    "}\nboundary.right.type = 'pressure'";

Summary solved(const Case& setup) {
  Simulation simulation(setup, std::make_shared<const Mesh>(buildMesh(setup)));
  while (!simulation.finished()) simulation.step();
  return simulation.summary();
}

}  // namespace

class DuctsTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  void aChannelIsItsWidthTimesItsCentreLine() {
    for (const double radius : {0.0, 0.6, 1.0}) {
      const Mesh mesh = buildMesh(
          duct("{ shape = 'channel', points = [[0, 0], [4, 0], [4, 2], [0, 2]], width = 0.5, rounding = " +
                   exactText(radius) + " }",
               "mesh.size = 0.3"));
      QCOMPARE(patchNames(mesh), "inlet outlet wall");
      VERIFY_RELATIVELY_NEAR(measure(mesh), 0.5 * (10 - (4 - pi) * radius), 1e-4);
      VERIFY_RELATIVELY_NEAR(centroid(mesh, *mesh.findPatch("outlet"))[1], 2, 1e-9);
    }
    const Mesh wavy = buildMesh(
        duct("{ shape = 'channel', points = [[0, 0], [2, 1], [4, 0], [6, 1]], width = 0.5, smooth = true }"));
    VERIFY_RELATIVELY_NEAR(measure(wavy), 0.25 * measureOf(wavy, "wall"), 1e-4);
    VERIFY_CONTAINS(meshRefusal(duct(
                        "{ shape = 'channel', points = [[0, 0], [4, 0], [4, 0.3], [0, 0.3]], width = 0.5 }")),
                    "narrower");
  }

  void cornersAreRoundedOrSmoothed() {
    const std::string square = "{ shape = 'polygon', points = [[0, 0], [2, 0], [2, 2], [0, 2]], ";
    const Mesh rounded = buildMesh(duct(square + "rounding = 0.5, sharp = [1, 4] }"));
    VERIFY_RELATIVELY_NEAR(measure(rounded), 4 - (4 - pi) / 8, 1e-6);
    VERIFY_RELATIVELY_NEAR(measureOf(rounded, "side4"), 2, 1e-9);
    VERIFY_RELATIVELY_NEAR(measure(buildMesh(duct(square + "rounding = 9 }"))), pi, 1e-6);
    // The periodic spline through a square's corners encloses 61/40 of it.
    VERIFY_RELATIVELY_NEAR(measure(buildMesh(duct(square + "smooth = true }"))), 6.1, 1e-4);
  }

  void theFluidIsBuiltOfSeveralShapes() {
    for (const std::string depth : {"", "geometry.extrude = 1\n"}) {
      const Mesh mesh = buildMesh(duct(channel, depth + R"(mesh.size = 0.5
        geometry.body = [{ name = "arm", role = "fluid", shape = "channel", points = [[2, 0.5], [2, 3]], width = 0.8 },
                         { name = "jet", role = "opening", shape = "circle", center = [0.9, 0.1], radius = 0.95 }])"));
      QVERIFY(isSound(mesh));
      VERIFY_RELATIVELY_NEAR(measure(mesh), 5.6, 1e-9);
      VERIFY_RELATIVELY_NEAR(measureOf(mesh, "arm_outlet"), 0.8, 1e-9);
      VERIFY_RELATIVELY_NEAR(measureOf(mesh, "top"), 3.2, 1e-9);
      VERIFY_RELATIVELY_NEAR(measureOf(mesh, "jet"), 0.9 + std::sqrt(0.95 * 0.95 - 0.01), 1e-6);
      VERIFY_RELATIVELY_NEAR(measureOf(mesh, "front"), depth.empty() ? 0 : 5.6, 1e-9);
    }
    const Mesh box = buildMesh(duct("{ shape = 'box', min = [0, 0, 0], max = [2, 2, 2] }",
                                    "mesh.size = 0.7\ngeometry.body = [{ name = 'jet', role = 'opening', "
                                    "shape = 'sphere', center = [0, 1, 1], radius = 0.5 }]"));
    VERIFY_RELATIVELY_NEAR(measureOf(box, "jet"), pi / 4, 1e-3);
    VERIFY_CONTAINS(meshRefusal(duct(channel,
                                     "geometry.body = [{ name = 'jet', role = 'opening', shape = 'circle', "
                                     "center = [2, 0.5], radius = 0.1 }]")),
                    "covers no side");
  }

  /// Along the middle it makes two channels of half the width: a quarter of the flow, and half of the force.
  void aThinWallHoldsTheFlowAndFeelsItsForce() {
    const Summary split =
        solved(duct(channel,
                    "geometry.body = [{ name = 'plate', shape = 'line', points = [[0.001, 0.5], [4, 0.5]] "
                    "}]\nforce = [{ boundary = 'plate', velocity = 1, length = 1 }]"));
    VERIFY_RELATIVELY_NEAR(split.value("boundaries", "right", "flow_rate").value(), 0.25, 2e-3);
    VERIFY_RELATIVELY_NEAR(split.values("forces", "plate", "force").at(0), 24, 5e-3);
  }

  void aThinWallAcrossTheFlowIsTheLimitOfThickOnes() {
    const auto drag = [](const std::string& shape) {
      return solved(duct(channel,
                         "mesh.body_size = 0.004\nmesh.growth = 0.25\nforce = [{ boundary = 'a', velocity = "
                         "1, length = 1 }]\ngeometry.body = [{ name = 'a', " +
                             shape + " }]"))
          .values("forces", "a", "force")
          .at(0);
    };
    VERIFY_RELATIVELY_NEAR(drag("shape = 'line', points = [[2, 0.3], [2, 0.7]]"),
                           drag("shape = 'rectangle', min = [1.9995, 0.3], max = [2.0005, 0.7]"), 0.01);
    VERIFY_RELATIVELY_NEAR(
        measureOf(buildMesh(duct(channel,
                                 "mesh.size = 0.5\nmesh.body_size = 0.3\ngeometry.extrude = 1\ngeometry.body "
                                 "= [{ name = 'a', shape = 'line', points = [[2, -1], [2, 0.7]] }]")),
                  "a"),
        1.4, 1e-9);
    VERIFY_CONTAINS(
        meshRefusal(
            duct(channel, "geometry.body = [{ name = 'a', shape = 'line', points = [[2, -1], [2, 2]] }]")),
        "2 separate parts");
  }

  /// Creeping flow through a slit of width w is pi w^2 dp / 32 mu, through a hole of radius a it is a^3 dp /
  /// 3 mu, and along a narrow slot w^3 dp / 12 mu l.
  void aThroatNarrowerThanACellCarriesItsFlow() {
    const auto rate = [](const std::string& bodies) {
      return solved(duct(channel, "mesh.size = 0.2\nmesh.body_size = 0.2\n" + bodies))
          .value("boundaries", "right", "flow_rate")
          .value();
    };
    for (const double w : {0.05, 0.01}) {
      const auto wall = [](const std::string& name, double from, double to) {
        return "{ name = '" + name + "', shape = 'line', points = [[2, " + exactText(from) + "], [2, " +
               exactText(to) + "]] }";
      };
      VERIFY_RELATIVELY_NEAR(
          rate("geometry.body = [" + wall("a", -1, 0.5 - w / 2) + ", " + wall("b", 0.5 + w / 2, 2) + "]"),
          pi * w * w * 48 / 32, 0.05);
      VERIFY_RELATIVELY_NEAR(rate("geometry.axisymmetric = true\ngeometry.body = [" + wall("a", w, 2) + "]"),
                             w * w * w * 48 / 3, 0.05);
      VERIFY_RELATIVELY_NEAR(rate("geometry.body = [{ name = 'a', shape = 'rectangle', min = [1, " +
                                  exactText(w / 5) + "], max = [3, 2] }]"),
                             std::pow(w / 5, 3) * 48 / 24, 0.01);
    }
  }

  void aLeakIsRefinedToItsOwnAccuracy() {
    Case setup = duct(channel,
                      "geometry.body = [{ name = 'a', shape = 'line', points = [[2, -1], [2, 0.49995]] }, "
                      "{ name = 'b', shape = 'line', points = [[2, 0.50005], [2, 2]] }]");
    setup.solve.accuracy = 0.1;
    VERIFY_RELATIVELY_NEAR(solved(setup).value("boundaries", "right", "flow_rate").value(),
                           pi * 1e-8 * 48 / 32, 0.1);
  }

  void aWideThroatCostsNoCells() {
    const auto cells = [](const std::string& depth) {
      return buildMesh(duct("{ shape = 'polygon', points = [[0, 0], [4, 0], [4, 2], [2.3, 2], [2, " + depth +
                                "], [1.7, 2], [0, 2]] }",
                            "mesh.size = 0.25"))
          .cellCount();
    };
    QVERIFY(cells("1") < 450);
    QVERIFY(cells("0.05") > 2000);
  }

  void aGroupInsideAMeshIsAWallOnceItHasACondition() {
    const Scratch scratch;
    Case setup{
        .mesh = {.file = scratch.write(
                     "a.msh",
                     msh({"0 0 0", "1 0 0", "2 0 0", "0 1 0", "1 1 0", "2 1 0", "0 2 0", "1 2 0", "2 2 0"},
                         {"3 0 1 2 5 4", "3 0 2 3 6 5", "3 0 4 5 8 7", "3 0 5 6 9 8", "1 1 2 5"},
                         {"1 1 \"fin\""}))}};
    const Mesh open = buildMesh(setup);
    VERIFY_CONTAINS(warningsOf(open), "wall of no thickness");
    setup.boundaries["fin"] = {};
    const Mesh parted = buildMesh(setup);
    QVERIFY(isSound(parted) && parted.vertexCount == 10 && parted.nodeCount() == open.nodeCount() + 2);
    QCOMPARE(measureOf(parted, "fin"), 2.0);
  }
};

QTEST_GUILESS_MAIN(DuctsTest)
#include "ducts_test.moc"
