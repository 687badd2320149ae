#include "solver/shapes/mesh_plan.hpp"

#include <random>

#include "solver/base/text.hpp"
#include "solver/mesh/polyline.hpp"
#include "solver/shapes/outline.hpp"
#include "tests/mesh/checks.hpp"

using namespace savflow;
using namespace savflow::test;
using enum ShapeKind;

namespace {

Case drawing(const Shape& domain, const std::vector<Shape>& bodies, double size,
             std::optional<double> bodySize = {}) {
  return {.geometry = {domain, bodies}, .mesh = {.size = size, .bodySize = bodySize}};
}

Case channel(const std::vector<Shape>& bodies) {
  return drawing({.kind = Rectangle, .max = {4, 2, 0}}, bodies, 0.25, 0.06);
}

void makePeriodic(Case& setup, const std::string& name, const std::string& partner) {
  setup.boundaries[name] = {.type = BoundaryType::Periodic, .partner = partner};
}

double cellsIn(const Mesh& mesh, const Shape& region) {
  const ShapeDistance distance(region);
  double count = 0;
  for (int cell = 0; cell < mesh.cellCount(); ++cell) count += distance(cellCenter(mesh, cell)) == 0 ? 1 : 0;
  return count;
}

}  // namespace

class DrawingTest : public QObject {
  Q_OBJECT
 private Q_SLOTS:
  void theCylinderIsCurvedGradedAndTheSameInAnyUnit() {
    const Mesh mesh = buildMesh(cylinderCase());
    QVERIFY(isSound(mesh) && mesh.warnings.empty() && quality(mesh).worstShape > 0.5);
    QCOMPARE(patchNames(mesh), "left right bottom top cylinder");
    QCOMPARE(bounds(mesh).max, (Point{2.2, 0.41, 0}));
    VERIFY_RELATIVELY_NEAR(measure(mesh), 2.2 * 0.41 - pi * 0.0025, 1e-7);
    VERIFY_RELATIVELY_NEAR(mesh.cellCount(), 3000, 0.1);
    VERIFY_RELATIVELY_NEAR(meshSizes(cylinderCase()).cells, mesh.cellCount(), 0.1);
    QVERIFY(buildMesh(cylinderCase()) == mesh);
    for (const double scale : {1e3, 1e-3, 1 / 0.0254}) {
      const Mesh scaled = buildMesh(cylinderCase(scale));
      QVERIFY(scaled.cells == mesh.cells && scaled.patches == mesh.patches);
      for (int node = 0; node < mesh.nodeCount(); ++node)
        QVERIFY(norm((1 / scale) * scaled.nodes[node] - mesh.nodes[node]) < 1e-13);
    }
  }

  void defaultSizesSuitTheCylinder() {
    Case setup = cylinderCase();
    setup.mesh = {};
    VERIFY_RELATIVELY_NEAR(meshSizes(setup).size, 0.035, 0.05);
    VERIFY_RELATIVELY_NEAR(meshSizes(setup).bodySize, 0.007, 0.05);
  }

  void namesSurviveOverlaps() {
    const Mesh mesh =
        buildMesh(channel({circle("a", 1, 1, 0.3),
                           circle("b", 1.3, 1, 0.3),
                           circle("bump", 2, 2, 0.5),
                           {.name = "step", .kind = Rectangle, .min = {3, 0, 0}, .max = {4, 0.5, 0}},
                           circle("hidden", 0.9, 1, 0.1)}));
    QVERIFY(isSound(mesh));
    for (const auto& [name, length] : std::map<std::string, double>{{"a", 0.4 * pi},
                                                                    {"b", 0.4 * pi},
                                                                    {"bump", pi / 2},
                                                                    {"step", 1.5},
                                                                    {"left", 2},
                                                                    {"right", 1.5},
                                                                    {"bottom", 3},
                                                                    {"top", 3}})
      VERIFY_RELATIVELY_NEAR(measureOf(mesh, name), length, 1e-5);
    VERIFY_CONTAINS(joined(mesh.warnings, "\n"), "\"hidden\" lies within other bodies");
  }

  void domainsHaveTheirSidesNames() {
    const Mesh ring = buildMesh(
        drawing({.kind = Ellipse, .radii = {1, 2, 0}, .angle = 90}, {circle("hub", 1.2, 0, 0.4)}, 0.2));
    QCOMPARE(patchNames(ring), "outer hub");
    VERIFY_RELATIVELY_NEAR(measure(ring), pi * (2 - 0.16), 1e-4);
    const Mesh ell = buildMesh(drawing(
        {.kind = Polygon, .points = {{0, 0, 0}, {0, 1, 0}, {0, 3, 0}, {4, 0, 0}, {0, 0, 0}}}, {}, 0.4));
    for (const auto& [name, length] :
         std::map<std::string, double>{{"side1", 1}, {"side2", 2}, {"side3", 5}, {"side4", 4}})
      VERIFY_RELATIVELY_NEAR(measureOf(ell, name), length, 1e-9);
  }

  void trailingEdgesLeaveNoSliver() {
    Shape naca{.name = "naca", .kind = Naca, .center = {0.7, 1, 0}, .angle = 10, .code = "2412", .chord = 1};
    Shape open{.name = "open",
               .kind = Airfoil,
               .center = {2.5, 1, 0},
               .points = outline({.kind = Naca, .center = {0.25, 0, 0}, .code = "0012", .chord = 1}),
               .chord = 1};
    open.points.push_back(open.points[0]);
    for (std::size_t k = 0; k < open.points.size(); ++k)
      open.points[k][1] += (2 * k < open.points.size() ? 2e-4 : -2e-4) * open.points[k][0];
    const Mesh mesh = buildMesh(channel({naca, open}));
    QVERIFY(isSound(mesh) && quality(mesh).worstShape > 0.4 && quality(mesh).smallestHeight > 0.06 / 10);
    VERIFY_RELATIVELY_NEAR(8 - measure(mesh), signedArea(outline(naca)) + signedArea(outline(open)), 5e-3);
  }

  void randomDrawingsAreMeshedOrSaidToCutTheFluid() {
    std::mt19937 random(5);
    const auto between = [&](double low, double high) {
      return std::uniform_real_distribution(low, high)(random);
    };
    int meshed = 0;
    for (int round = 0; round < 12; ++round) {
      std::vector<Shape> bodies;
      for (const ShapeKind kind : {Circle, Ellipse, Rectangle, Naca}) {
        const Point at{between(0, 4), between(0, 2), 0}, half{between(0.05, 0.4), between(0.05, 0.4), 0};
        bodies.push_back(
            {"", kind, at - half, at + half, at, half[0], half, between(-90, 90), {}, "4415", 0.8});
      }
      try {
        const Mesh mesh = buildMesh(channel(bodies));
        QVERIFY(isSound(mesh) && joined(mesh.warnings, "\n").find("no group") == std::string::npos);
        ++meshed;
      } catch (const InputError& error) {
        VERIFY_CONTAINS(error.what(), "separate parts");
      }
    }
    QVERIFY(meshed >= 9);
  }

  void touchingAndNearlyTouchingBodiesAreNotTangled() {
    const Mesh mesh = buildMesh(channel({circle("a", 1, 0.5, 0.5), circle("b", 3, 1.5 - 1e-5, 0.5)}));
    QVERIFY(isSound(mesh));
    VERIFY_RELATIVELY_NEAR(measure(mesh), 8 - pi / 2, 1e-4);
    VERIFY_CONTAINS(joined(mesh.warnings, "\n"), "very thin cell");
  }

  void regionsAreRefined() {
    Case flat = channel({});
    flat.geometry.refinements = {{.kind = Circle, .center = {2, 1, 0}, .radius = 0.5, .size = 0.05}};
    VERIFY_RELATIVELY_NEAR(cellsIn(buildMesh(flat), flat.geometry.refinements[0]),
                           pi / 4 / (0.433 * 0.05 * 0.05), 0.15);
    Case solid = drawing({.kind = Box, .max = {2, 1, 1}}, {}, 0.4);
    solid.geometry.refinements = {{.kind = Sphere, .center = {1, 0.5, 0.5}, .radius = 0.3, .size = 0.08}};
    VERIFY_RELATIVELY_NEAR(cellsIn(buildMesh(solid), solid.geometry.refinements[0]),
                           0.113 / (0.2 * std::pow(0.08, 3)), 0.3);
  }

  void periodicSidesMatch() {
    Case flat = channel({circle("near", 0.5, 0.4, 0.3), circle("cut", 2, 0, 0.3), circle("cut", 2, 2, 0.3)});
    const Case before = flat;
    flat.mesh.names = {{"left", "in"}};
    makePeriodic(flat, "right", "in");
    makePeriodic(flat, "bottom", "top");
    const Mesh mesh = buildMesh(flat);
    QVERIFY(isPeriodic(mesh, "in", "right", {4, 0, 0}) && isPeriodic(mesh, "bottom", "top", {0, 2, 0}));
    flat.mesh.names.clear();
    QVERIFY(!sameMesh(flat, before));

    Case solid =
        drawing({.kind = Box, .max = {1, 2, 1}},
                {{.name = "ball", .kind = Sphere, .center = {0.3, 0.4, 0.5}, .radius = 0.2}}, 0.3, 0.1);
    makePeriodic(solid, "left", "right");
    makePeriodic(solid, "top", "bottom");
    makePeriodic(solid, "back", "front");
    const Mesh box = buildMesh(solid);
    QVERIFY(isSound(box) && isPeriodic(box, "left", "right", {1, 0, 0}) &&
            isPeriodic(box, "bottom", "top", {0, 2, 0}) && isPeriodic(box, "back", "front", {0, 0, 1}));
    VERIFY_RELATIVELY_NEAR(measureOf(box, "ball"), 4 * pi * 0.04, 2e-3);
  }

  void pipesAndBendsAreCurved() {
    const Mesh pipe =
        buildMesh(drawing({.kind = Cylinder, .radius = 0.5, .axis = {0, 3, 4}, .length = 2}, {}, 0.25));
    const Mesh bend = buildMesh(
        drawing({.kind = Bend, .radius = 0.5, .angle = 90, .length = 1, .bendRadius = 1}, {}, 0.25));
    for (const Mesh* mesh : {&pipe, &bend}) {
      QVERIFY(isSound(*mesh) && mesh->warnings.empty() && quality(*mesh).worstShape > 0.15);
      QCOMPARE(patchNames(*mesh), "inlet outlet wall");
    }
    VERIFY_RELATIVELY_NEAR(measure(pipe), pi / 2, 3e-4);
    VERIFY_RELATIVELY_NEAR(measure(bend), pi / 4 * (2 + pi / 2), 3e-4);
    QVERIFY(norm(centroid(pipe, pipe.patches[0]) - Point{0, -0.6, -0.8}) < 1e-3);
    QVERIFY(norm(centroid(bend, bend.patches[1]) - Point{1, 1, 0}) < 1e-3);
  }

  void extrusionEqualsTheSolidsThatItMakes() {
    Case extruded = drawing({.kind = Rectangle, .max = {2, 1, 0}}, {circle("rod", 0.6, 0.5, 0.2)}, 0.3, 0.1);
    extruded.geometry.extrude = 0.5;
    const Shape rod{.name = "rod", .kind = Cylinder, .center = {0.6, 0.5, 0}, .radius = 0.2, .length = 3};
    for (const Case& setup : {extruded, drawing({.kind = Box, .max = {2, 1, 0.5}}, {rod}, 0.3, 0.1)}) {
      const Mesh mesh = buildMesh(setup);
      QVERIFY(isSound(mesh));
      QCOMPARE(patchNames(mesh), "left right bottom top back front rod");
      VERIFY_RELATIVELY_NEAR(measureOf(mesh, "front"), 2 - pi * 0.04, 1e-4);
      VERIFY_RELATIVELY_NEAR(measureOf(mesh, "rod"), pi * 0.2, 1e-3);
    }
  }

  void badDrawingsNameTheirKey() {
    VERIFY_CONTAINS(meshRefusal(channel({circle("a", 1, 1, 0.2), circle("b", 9, 1, 0.2)})),
                    "[geometry.body.1] The body \"b\" lies outside");
    VERIFY_CONTAINS(meshRefusal(channel({circle("a", 4.5, 1, 0.5)})), "lies outside");
    VERIFY_CONTAINS(meshRefusal(channel({circle("a", 2, 1, 1.5)})),
                    "[geometry.body] The fluid is in 2 separate parts");
    VERIFY_CONTAINS(meshRefusal(channel({circle("a", 2, 1, 9)})), "cover the whole domain");
    VERIFY_CONTAINS(meshRefusal(channel({circle("a", 2, 1, 1e-9)})), "too small");
    VERIFY_CONTAINS(meshRefusal(channel({{.kind = Sphere, .radius = 1}})), "[geometry.body.0.shape]");
    VERIFY_CONTAINS(
        meshRefusal(channel({{.kind = Polygon, .points = {{1, 0, 0}, {2, 1, 0}, {2, 0, 0}, {1, 1, 0}}}})),
        "[geometry.body.0.points] The body \"body1\" crosses or touches itself at (1.5, 0.5)");
    Case setup = channel({circle("a", 2, 0, 0.5)});
    makePeriodic(setup, "top", "bottom");
    VERIFY_CONTAINS(meshRefusal(setup), "cannot be periodic");
    for (const double size : {0.0, 1e-300, 1e-9, 1e-5}) {
      setup = cylinderCase();
      setup.mesh.size = size;
      VERIFY_CONTAINS(meshRefusal(setup), "[mesh.size]");
      setup.mesh = {.bodySize = size / 100};
      VERIFY_CONTAINS(meshRefusal(setup), "[mesh.body_size]");
    }
  }
};

QTEST_GUILESS_MAIN(DrawingTest)
#include "drawing_test.moc"
