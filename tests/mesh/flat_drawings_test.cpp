#include "solver/case/case_file.hpp"
#include "solver/import/starting_case.hpp"
#include "solver/mesh/polyline.hpp"
#include "solver/shapes/outline.hpp"
#include "tests/mesh/checks.hpp"
#include "tests/mesh/made_files.hpp"
#include "tests/mesh/samples.hpp"

#include <random>
#include "solver/formats/readers.hpp"

using namespace savflow;
using namespace savflow::test;

namespace {

Mesh filled(const std::filesystem::path& file, std::optional<double> size = {}) {
  return buildMesh({.geometry = {Shape{.kind = ShapeKind::File, .file = file}}, .mesh = {.size = size}});
}

std::string block(const std::string& name, const std::string& content) {
  return "0\nBLOCK\n8\n0\n2\n" + name + "\n70\n0\n10\n0\n20\n0\n" + content + "0\nENDBLK\n";
}

std::string insert(const std::string& name, const std::vector<std::pair<int, double>>& values) {
  return dxfEntity("INSERT", values) + "2\n" + name + '\n';
}

}  // namespace

class FlatDrawingsTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  void aSpoiltRowIsNoTitle() {
    for (const char* row : {"NaN,0", ",0", "0,n/a", "#DIV/0!,0", "about 0,0", "nan 0"})
      QVERIFY_THROWS_EXCEPTION(InputError,
                               readPointOutlines("x,y\n" + std::string(row) + "\n2,0\n2,1\n0,1\n"));
    QCOMPARE(readPointOutlines("Rib, version 2\n0,0\n2,0\n2,1\n0,1\n").size(), 4U);
    QVERIFY(readPointOutlines("Y;X\n0;0\n0;2\n1;2\n1;0\n").front().points.back() == (Point{2, 0, 0}));
  }

  void randomDrawingsMeshWithTheirArea_data() {
    QTest::addColumn<int>("seed");
    for (int seed = 0; seed < 100; ++seed) QTest::addRow("%d", seed) << seed;
  }
  /// A star of lines and arcs, in any order and with gaps, with holes from a block.
  void randomDrawingsMeshWithTheirArea() {
    QFETCH(int, seed);
    std::mt19937 random(seed);
    const auto between = [&](double low, double high) {
      return std::uniform_real_distribution(low, high)(random);
    };
    const double scale = std::pow(10.0, seed % 8 - 4);
    const Point origin = scale * Point{between(-50, 50), between(-50, 50), 0};
    std::vector<Point> corners(5 + seed % 9);
    for (std::size_t k = 0; k < corners.size(); ++k)
      corners[k] =
          origin + turned({scale * between(7, 10), 0, 0}, (static_cast<double>(k) + between(-0.2, 0.2)) *
                                                              360 / static_cast<double>(corners.size()));
    double area = signedArea(corners);
    std::vector<std::string> entities;
    std::vector<Point> bulged;
    std::string path = "M " + exactText(corners[0][0]) + ' ' + exactText(-corners[0][1]);
    for (std::size_t k = 0; k < corners.size(); ++k) {
      const Point &a = corners[k], &b = corners[(k + 1) % corners.size()], chord = b - a;
      const double turn = random() % 2 == 0 ? 0 : between(0.2, 0.9) * (random() % 2 == 0 ? 1 : -1),
                   radius = turn == 0 ? 0 : norm(chord) / 2 / std::abs(std::sin(turn / 2));
      area += radius * radius / 2 * (turn - std::sin(turn));
      bulged.push_back({a[0], a[1], std::tan(turn / 4)});
      path += (turn == 0 ? " L "
                         : " A " + exactText(radius) + ' ' + exactText(radius) +
                               (turn > 0 ? " 0 0 0 " : " 0 0 1 ")) +
              exactText(b[0]) + ' ' + exactText(-b[1]);
      const Point gap = scale * Point{between(-2e-3, 2e-3), between(-2e-3, 2e-3), 0};
      if (turn == 0) {
        entities.push_back(random() % 2 == 0 ? dxfLine(a + gap, b) : dxfLine(b + gap, a));
        continue;
      }
      const Point center = a + 0.5 * chord + 0.5 / std::tan(turn / 2) * Point{-chord[1], chord[0], 0};
      const auto degrees = [&](const Point& p) {
        return std::atan2(p[1] - center[1], p[0] - center[0]) * 180 / pi;
      };
      entities.push_back(dxfEntity("ARC", {{10, center[0] + gap[0]},
                                           {20, center[1]},
                                           {40, radius},
                                           {50, degrees(turn > 0 ? a : b)},
                                           {51, degrees(turn > 0 ? b : a)}}));
    }
    if (seed % 4 == 1) entities = {dxfPolyline(bulged)};
    std::string circles;
    for (int hole = 0; hole < seed % 3; ++hole) {
      const Point center = origin + scale * Point{hole == 0 ? 1.3 : -1.3, between(-0.5, 0.5), 0};
      const double radius = scale * between(0.2, 1);
      area -= pi * radius * radius;
      entities.push_back(insert(
          "pin", {{10, center[0]}, {20, center[1]}, {41, radius}, {42, -radius}, {50, between(0, 360)}}));
      circles += "<circle cx='" + exactText(center[0]) + "' cy='" + exactText(-center[1]) + "' r='" +
                 exactText(radius) + "'/>";
    }
    std::ranges::shuffle(entities, random);
    const Scratch scratch;
    const Mesh mesh = filled(
        scratch.write("made", seed % 4 == 3
                                  ? svgFile("<path d='" + path + " Z'/>" + circles)
                                  : dxfFile(joined(entities, ""),
                                            block("pin", dxfEntity("CIRCLE", {{10, 0}, {20, 0}, {40, 1}})))),
        1.5 * scale);
    QVERIFY(isSound(mesh));
    VERIFY_RELATIVELY_NEAR(measure(mesh), area, 1e-3);
  }

  void aDrawingRefinesInAllItsRegionsButNotInTheirHoles() {
    const auto square = [](double x, double y, double side) {
      return dxfPolyline({{x, y, 0}, {x + side, y, 0}, {x + side, y + side, 0}, {x, y + side, 0}});
    };
    const Scratch scratch;
    Shape drawing{
        .kind = ShapeKind::Drawing,
        .file = scratch.write("zones.dxf", dxfFile(square(0, 0, 8) + square(3, 3, 2) + square(10, 0, 1)))};
    drawing.regions = {1, 3};
    const ShapeDistance framed(drawing);
    QCOMPARE(framed({1, 1, 0}), 0.0);
    QCOMPARE(framed({10.5, 0.5, 0}), 0.0);
    QCOMPARE(framed({4, 4, 0}), 1.0);
    QCOMPARE(framed({13, 0.5, 0}), 2.0);
    drawing.regions = {1, 2, 3};
    QCOMPARE(ShapeDistance(drawing)({4, 4, 0}), 0.0);
  }

  void aChipsRegionsAreListedAndChosen() {
    const Scratch scratch;
    const auto file = scratch.write("chip.dxf", chipDxf());
    const Description whole = describeFile(file, {.region = "region1"}), channel = describeFile(file);
    QVERIFY(whole.dimension == 2 && whole.regions.size() == 3 && whole.unit == "mm");
    VERIFY_RELATIVELY_NEAR(whole.measure, 184, 1e-9);
    VERIFY_CONTAINS(warningsOf(whole), "1 TEXT");
    Case setup = startingCase(file, channel, {.scale = 1e-3});
    setup = parseCase(caseText(setup));
    const Mesh mesh = buildMesh(setup);
    VERIFY_RELATIVELY_NEAR(measureOf(mesh, "hole1"), 5e-4 * pi, 1e-4);
    QVERIFY(setup.boundaries.at("left").type == BoundaryType::Velocity && setup.forces.size() == 1);
    setup.geometry.domain->regions = {2, 3};
    VERIFY_RELATIVELY_NEAR(measure(buildMesh(setup)), 16e-6, 1e-9);
    Case named = setup;
    named.geometry.domain->regions.clear();
    named.mesh.region = "region2,region3";
    VERIFY_RELATIVELY_NEAR(measure(buildMesh(named)), 16e-6, 1e-9);
    setup.geometry.domain->regions = {2};
    setup.geometry.extrude = 1e-3;
    setup.mesh.size = 1e-3;
    VERIFY_RELATIVELY_NEAR(measureOf(buildMesh(setup), "front"), (16 - pi / 16) * 1e-6, 1e-4);
    setup.geometry.domain->regions = {9};
    VERIFY_CONTAINS(meshRefusal(setup), "no region 9");
  }

  void everyKindOfCurveKeepsItsArea() {
    const double w = std::sqrt(0.5);
    const std::string closing = dxfLine({0, 1, 0}, {}) + dxfLine({}, {1, 0, 0});
    const std::vector<std::pair<std::string, double>> drawings{
        {dxfFile(closing + dxfEntity("SPLINE", {{70, 4}, {71, 2}, {72, 6}, {73, 3}, {74, 0}, {40, 0}, {40, 0},
                                                {40, 0}, {40, 1}, {40, 1}, {40, 1}, {41, 1}, {41, w}, {41, 1},
                                                {10, 1}, {20, 0}, {10, 1}, {20, 1}, {10, 0}, {20, 1}})),
         pi / 4},
        {dxfFile(closing +
                 dxfEntity("ARC",
                           {{10, 0}, {20, 0}, {40, 1}, {50, 90}, {51, 180}, {210, 0}, {220, 0}, {230, -1}})),
         pi / 4},
        {dxfFile(
             dxfEntity("ELLIPSE", {{10, 1}, {20, 1}, {11, 3}, {21, 4}, {40, 0.5}, {41, 0}, {42, 2 * pi}})),
         12.5 * pi},
        {dxfFile(dxfPolyline({{0, 0, 0}, {4, 0, 1}, {4, 1, 0}, {0, 1, 1}})), 4 + pi / 4},
        {dxfFile(dxfPolyline({{0, 0, 0}, {3, 0, 0}, {3, 1, 0}, {0, 1, 0}}) +
                 dxfPolyline({{1, 1, 0}, {2, 1, 0}, {2, 3, 0}, {1, 3, 0}})),
         5},
        {dxfFile(dxfPolyline({{0, 0, 0}, {9, 0, 0}, {9, 7, 0}, {0, 7, 0}}) +
                     insert("row", {{10, 1}, {20, 1}, {70, 1}, {71, 3}, {45, 2}}),
                 block("row", insert("a", {{10, 0}, {20, 0}, {70, 4}, {71, 1}, {44, 2}})) +
                     block("a", dxfPolyline({{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}))),
         57},
        {svgFile("<g transform='translate(3 1) rotate(30) scale(2 1)'><rect width='4' height='3' rx='1' "
                 "fill='none' stroke='red'/></g><text>A</text>"),
         2 * (8 + pi)},
        {svgFile("<defs><path id='a' d='m0 0 q1 2 2 0'/></defs><use href='#a' x='4'/>"), 4.0 / 3},
        {"x;y\n0;0\n2;0\n2;1,5\n0;1,5\n", 3}};
    const Scratch scratch;
    for (std::size_t k = 0; k < drawings.size(); ++k) {
      const auto file = scratch.write("drawing" + std::to_string(k), drawings[k].first);
      VERIFY_RELATIVELY_NEAR(describeFile(file).measure, drawings[k].second, 1e-3);
      VERIFY_RELATIVELY_NEAR(measure(filled(file, 0.4)), drawings[k].second, 3e-4);
    }
    QCOMPARE(describeFile(scratch / "drawing7").unit, "cm");
  }

  void layersNameBoundariesAndNarrowPassagesGetCells() {
    const Scratch scratch;
    const std::string outline = dxfPolyline(
        {{0, 0, 0}, {5, 0, 0}, {5, 2.45, 0}, {9, 2.45, 0}, {9, 2.55, 0}, {5, 2.55, 0}, {5, 5, 0}, {0, 5, 0}},
        "outline");
    const Mesh mesh =
        filled(scratch.write("a.dxf", dxfFile(outline + dxfLine({0, 1, 0}, {0, 2, 0}, "inlet"))));
    VERIFY_RELATIVELY_NEAR(measureOf(mesh, "inlet"), 1, 1e-9);
    QVERIFY(mesh.findPatch("right")->facets.size() >= 3);
  }

  void onlyWhatLooksLikeAnAirfoilIsOne() {
    const Scratch scratch;
    std::string circle, wing = "main\n", flap = "flap\n";
    for (int k = 0; k <= 60; ++k) {
      const double angle = 2 * pi * (k % 60) / 60, x = (1 + std::cos(angle)) / 2,
                   y = 0.08 * std::sin(angle) * (1 - x);
      circle += exactText(std::cos(angle)) + ' ' + exactText(std::sin(angle)) + '\n';
      wing += exactText(x) + ' ' + exactText(y) + '\n';
      flap += exactText(1 + 0.3 * x) + ' ' + exactText(0.3 * y - 0.05) + '\n';
    }
    QCOMPARE(fileKind(scratch.write("wing", wing)), FileKind::Airfoil);
    QCOMPARE(fileKind(scratch.write("circle", circle)), FileKind::Drawing);
    const auto file = scratch.write("both", wing + flap);
    const Case setup = startingCase(file, describeFile(file));
    const Mesh mesh = buildMesh(setup);
    VERIFY_RELATIVELY_NEAR(bounds(mesh).sides()[0] * bounds(mesh).sides()[1] - measure(mesh),
                           1.09 * 0.02 * pi, 0.002);
    VERIFY_CONTAINS(
        refusal([&] {
          describeFile(scratch.write("cut", wing.substr(0, wing.rfind('\n', 2 * wing.size() / 3))));
        }),
        "cut off");
    VERIFY_CONTAINS(
        refusal([&] {
          describeFile(scratch.write("table", "1 2 3 4 5\n2 3 4 5 6.5\n0.1 2 3 4 5\n0.1 2 3 4 5\n"));
        }),
        "table");
  }

  void badDrawingsAreRefusedQuickly() {
    const Scratch scratch;
    int count = 0;
    const auto fault = [&](const std::string& content) {
      return refusal([&] { describeFile(scratch.write(std::to_string(++count), content)); });
    };
    VERIFY_CONTAINS(fault(dxfFile(dxfLine({}, {1, 0, 0}) + dxfLine({1, 0, 0}, {1, 1, 0}))),
                    "closes no region");
    VERIFY_CONTAINS(fault(chipDxf().substr(0, chipDxf().size() - 20)), "ends too early");
    VERIFY_CONTAINS(fault(dxfFile(insert("a", {}), block("a", insert("a", {})))), "holds itself");
    VERIFY_CONTAINS(fault(dxfFile(insert("a", {{70, 30000}, {71, 30000}, {44, 1}, {45, 1}}),
                                  block("a", dxfLine({}, {1, 1, 0})))),
                    "Save only");
    VERIFY_CONTAINS(fault(svgFile(joined(std::vector<std::string>(99, "<g>"), "") +
                                  joined(std::vector<std::string>(99, "</g>"), ""))),
                    "nested");
    VERIFY_CONTAINS(fault(svgFile("<image href='picture.png' width='9' height='9'/>")), "1 image");
  }
};

QTEST_GUILESS_MAIN(FlatDrawingsTest)
#include "flat_drawings_test.moc"
