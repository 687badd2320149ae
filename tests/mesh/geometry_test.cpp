#include <random>

#include "solver/formats/readers.hpp"
#include "solver/mesh/locator.hpp"
#include "solver/mesh/polyline.hpp"
#include "solver/shapes/airfoil_section.hpp"
#include "solver/shapes/grid.hpp"
#include "solver/shapes/outline.hpp"
#include "tests/mesh/checks.hpp"
#include "tests/mesh/samples.hpp"

using namespace savflow;
using namespace savflow::test;

namespace {

// A quarter of the ring between the radii 1 and 2, of height 1 in 3D.
Mesh quarterRing(int dimension) {
  Mesh mesh = gridMesh(dimension, {1, 0, 0}, {2, pi / 2, 1},
                       dimension == 2 ? std::vector{3, 8} : std::vector{3, 8, 2});
  for (Point& node : mesh.nodes) node = {node[0] * std::cos(node[1]), node[0] * std::sin(node[1]), node[2]};
  return mesh;
}

}  // namespace

class GeometryTest : public QObject {
  Q_OBJECT
 private Q_SLOTS:
  void gridsFillTheirBoxAndArePeriodic() {
    const Mesh square = gridMesh(2, {-1, 0, 0}, {2, 0.41, 0}, {3, 5}),
               box = gridMesh(3, {}, {1, 2, 3}, {2, 3, 4});
    QVERIFY(isSound(square) && isSound(box));
    QCOMPARE(square.nodeCount(), 7 * 11);
    QCOMPARE(box.nodeCount(), 5 * 7 * 9);
    QCOMPARE(box.cellCount(), 6 * 24);
    QCOMPARE(patchNames(box), "left right bottom top back front");
    QCOMPARE(measure(square), 3 * 0.41);
    QCOMPARE(measureOf(box, "front"), 2.0);
    QVERIFY(norm(centroid(box, *box.findPatch("top")) - Point{0.5, 2, 1.5}) < 1e-12);
    QVERIFY(isPeriodic(box, "left", "right", {1, 0, 0}) && isPeriodic(box, "bottom", "top", {0, 2, 0}) &&
            isPeriodic(box, "back", "front", {0, 0, 3}));
  }

  void gridsAreCutAlongTheRisingDiagonal() {
    for (const Mesh& mesh :
         {gridMesh(2, {1e3, -7, 0}, {1e3 + 9, -6, 0}, {7, 3}), gridMesh(3, {}, {1, 50, 1}, {3, 2, 2})})
      for (int cell = 0; cell < mesh.cellCount(); ++cell)
        for (int a = 0; a <= mesh.dimension; ++a)
          for (int b = 0; b < a; ++b) {
            const Point edge = mesh.nodes[mesh.cell(cell)[a]] - mesh.nodes[mesh.cell(cell)[b]];
            QVERIFY(std::ranges::min(edge) >= 0 || std::ranges::max(edge) <= 0);
          }
  }

  void badGridsAreRefused() {
    VERIFY_CONTAINS(refusal([] { gridMesh(3, {}, {1, 1, 1}, {100000, 100000, 100000}); }), "limit");
    VERIFY_CONTAINS(refusal([] { gridMesh(2, {}, {1, 1, 0}, {4, 0}); }), "at least 1");
  }

  void qualityIsOneForARegularCell() {
    Mesh mesh = gridMesh(2, {}, {2, 2, 0}, {2, 2});
    QCOMPARE(quality(mesh).smallestHeight, std::sqrt(0.5));
    for (Point& node : mesh.nodes) node = {node[0] - node[1] / 2, node[1] * std::sqrt(0.75), 0};
    QCOMPARE(quality(mesh).worstShape, 1.0);
  }

  void locatorInvertsCurvedCells() {
    std::mt19937 random(1);
    std::uniform_real_distribution<double> unit;
    for (const int dimension : {2, 3}) {
      const Mesh mesh = quarterRing(dimension);
      VERIFY_RELATIVELY_NEAR(measure(mesh), 0.75 * pi, 1e-5);
      const Locator locator(mesh);
      for (int round = 0; round < 500; ++round) {
        const double angle = unit(random) * pi / 2, z = dimension == 3 ? unit(random) : 0;
        const auto at = [&](double radius) {
          return Point{radius * std::cos(angle), radius * std::sin(angle), z};
        };
        for (const double radius : {1.0, 1 + unit(random), 2.0}) {
          const Location found = locator.find(at(radius)).value_or(Location{-1});
          QVERIFY(found.cell >= 0);
          const Basis basis(dimension, found.reference);
          QVERIFY(norm(CellMap(mesh, found.cell, basis).position - at(radius)) < 1e-10);
          QVERIFY(std::ranges::min(basis.linear) > -1e-3);
        }
        QVERIFY(!locator.find(at(0.99)) && !locator.find(at(2.01)));
      }
      QVERIFY(!locator.find({std::nan(""), 0, 0}));
    }
  }

  void nacaSectionsHaveTheirThicknessAndTurnNoseUp() {
    Shape foil{.kind = ShapeKind::Naca, .center = {1, 1, 0}, .code = "0012", .chord = 2};
    VERIFY_RELATIVELY_NEAR(bounds(foil).max[1] - bounds(foil).min[1], 0.24, 2e-3);
    VERIFY_RELATIVELY_NEAR(signedArea(outline(foil)), 0.6809 * 0.12 * 4,
                           2e-3);  // The thickness law's integral.
    foil.angle = 30;
    QVERIFY(norm(outline(foil)[0] - Point{1 + 1.5 * std::sqrt(0.75), 0.25, 0}) < 1e-12);
    for (const char* code : {"2412", "6409", "9940", "0001", "4012"}) {
      foil.code = code;
      QVERIFY2(!selfIntersection(outline(foil)), code);
    }
  }

  void airfoilLayoutsAndSpellingsAgree() {
    const std::vector<Point> clean = readAirfoilPoints(seligAirfoil);
    QCOMPARE(signedArea(clean), 0.056);
    for (const std::string& text :
         {std::string(lednicerAirfoil), seligAirfoil + std::string("\n\n2 points were measured twice.\n"),
          std::string("x,y\n1,-0.002\n0.5,-0.02\n0.25,-0.04\n0,0\n0.25,0.06\n0.5,0.06\n1,0.002\n"),
          std::string("1;0,002\n0,5;0,06\n0,25;0,06\n0;0\n0,25;-0,04\n0,5;-0,02\n1;-0,002\n"),
          std::string(
              "A\n-2 3 -2.5 3.5\n1.\t2.0D-3 # tail\n.5 .06\n.25 .06\n0 0\n0 0\n.25 -.04\n.5 -.02\n1 -.002"),
          std::string("0 0\n0.25 0.06\n0.5 0.06\n1 0.002\n0 0\n0.25 -0.04\n0.5 -0.02\n1 -0.002\n"),
          std::string("0 0\n0.25 0.06\n0.5 0.06\n1 0.002\n1 -0.002\n0.5 -0.02\n0.25 -0.04\n0 0\n")})
      QVERIFY2(readAirfoilPoints(text) == clean, text.c_str());
  }

  void damagedAirfoilsAreRefused() {
    const auto fault = [](std::string text, const std::string& from, const std::string& to) {
      return refusal([&] { readAirfoilPoints(text.replace(text.find(from), from.size(), to)); });
    };
    VERIFY_CONTAINS(fault(seligAirfoil, "0.5 0.06", "0.5 O.06"), "Line 3");
    VERIFY_CONTAINS(fault(seligAirfoil, "1 -0.002\n", ""), "cut off");
    VERIFY_CONTAINS(fault(seligAirfoil, "0.5 -0.02", "0.5 0.2"), "crosses");
    VERIFY_CONTAINS(fault(lednicerAirfoil, "4.0 4.0", "4.0 5.0"), "4 + 5");
  }

  void airfoilsComeInUnitChordWithANarrowGapClosed() {
    const Scratch scratch;
    const auto file = scratch.write("percent.dat", "100 0.2\n50 6\n25 6\n0 0\n25 -4\n50 -2\n100 -0.2\n");
    QCOMPARE(signedArea(readAirfoil(file)), 0.056);
    const std::vector<Point> loop = outline({.kind = ShapeKind::Airfoil, .chord = 1, .file = file});
    QCOMPARE(std::ssize(loop), 6);
    QVERIFY(norm(loop[0] - Point{0.75, 0, 0}) < 1e-12);
  }

  void distancesAreZeroInside() {
    const ShapeDistance ell({.kind = ShapeKind::Polygon,
                             .points = {{0, 0, 0}, {0, 2, 0}, {1, 2, 0}, {1, 1, 0}, {2, 1, 0}, {2, 0, 0}}});
    QCOMPARE(ell({0.5, 1, 7}), 0.0);
    QCOMPARE(ell({1.75, 1.5, 0}), 0.5);
    const ShapeDistance rod({.kind = ShapeKind::Cylinder, .radius = 1, .axis = {2, 0, 0}, .length = 4});
    QCOMPARE(rod({1.9, 0.5, 0.5}), 0.0);
    QCOMPARE(rod({-5, 0, 5}), 5.0);
  }
};

QTEST_GUILESS_MAIN(GeometryTest)
#include "geometry_test.moc"
