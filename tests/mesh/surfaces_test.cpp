#include "solver/case/case_file.hpp"
#include "solver/import/starting_case.hpp"
#include "solver/mesh/polyline.hpp"
#include "tests/mesh/checks.hpp"
#include "tests/mesh/made_files.hpp"
#include "tests/mesh/samples.hpp"

#include <random>

using namespace savflow;
using namespace savflow::test;

namespace {

Mesh filled(const std::filesystem::path& file, std::optional<double> size = {}) {
  return buildMesh({.geometry = {Shape{.kind = ShapeKind::File, .file = file}}, .mesh = {.size = size}});
}

struct Made {
  Triangles surface;
  double volume = 0;
  int ends = 0;
};

Made randomSurface(int kind, std::mt19937& random) {
  const auto between = [&](double low, double high) {
    return std::uniform_real_distribution(low, high)(random);
  };
  Made made;
  if (kind == 0) {  // A bumpy blob
    const Point wave{between(1, 4), between(1, 4), between(1, 4)};
    const double height = between(0.05, 0.3);
    made.surface = ball(static_cast<int>(between(5, 30)), [&](const Point& d) {
      return 1 + height * std::sin(wave[0] * d[0]) * std::cos(wave[1] * d[1] + wave[2] * d[2]);
    });
    made.volume = made.surface.volume();
  } else if (kind == 1) {  // A bent tube of long, thin triangles
    const double turn = between(0.3, 4), bend = between(1.5, 3), taper = between(0.5, 1);
    const int rings = static_cast<int>(between(8, 20)), around = static_cast<int>(between(10, 120));
    const auto at = [&](double u, double v, double share) {
      const double radius = share * 0.7 * std::lerp(1, taper, u);
      return turned({0, radius * std::cos(2 * pi * v) - bend, radius * std::sin(2 * pi * v)},
                    turn * u * 180 / pi);
    };
    const Triangles closed = sleeve(rings + 2, around, [&](double u, double v) {
      const long ring = std::lround(u * (rings + 2)) - 1;
      return at(std::clamp(static_cast<double>(ring) / rings, 0.0, 1.0), v, ring < 0 || ring > rings ? 0 : 1);
    });
    made.ends = random() % 2 == 0 ? 2 : 0;
    made.surface =
        made.ends == 0 ? closed : sleeve(rings, around, [&](double u, double v) { return at(u, v, 1); });
    made.volume = closed.volume();
  } else {  // A branching tube, or a lumpy one, as from a scan
    const bool open = kind == 2;
    const Point fork{between(1.8, 2.4), between(2.3, 2.7), between(1.1, 1.3)};
    const std::array<Point, 3> tips{{{open ? -2.0 : 1.0, fork[1], 1.2},
                                     {open ? 7.0 : 4.0, open ? between(0, 0.5) : 1.2, 1.2},
                                     {open ? 7.0 : 4.0, open ? between(4.6, 5) : 3.8, 1.3}}};
    const std::array radii{between(0.6, 0.8), between(0.45, 0.6), between(0.35, 0.5)};
    const auto depth = [&](const Point& p) {
      double sum = 0;
      for (int k = 0; k < 3; ++k) sum += std::exp(-12 * (distanceToSegment(p, fork, tips[k]) - radii[k]));
      return -std::log(sum) / 12;
    };
    made.surface =
        levelSurface({5, 5, 2.5}, std::array{0.25, 0.5 / 3, 0.125}[random() % 3], depth, made.volume);
    made.ends = open ? 3 : 0;
  }
  // Slivers, flipped triangles, and any size and place.
  for (int k = 0; k < 20; ++k) {
    auto& triangle = made.surface.all[random() % made.surface.all.size()];
    const auto [a, b, c] = triangle;
    const Point inner = 0.5 * (a + b) + std::pow(10.0, between(-7, -2)) * (c - 0.5 * (a + b));
    triangle = {b, a, inner};
    made.surface.all.insert(made.surface.all.end(), {{b, c, inner}, {c, a, inner}});
  }
  return made;
}

}  // namespace

class SurfacesTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  void randomSurfacesMeshWithTheirVolume_data() {
    QTest::addColumn<int>("seed");
    for (int seed = 0; seed < 100; ++seed) QTest::addRow("%d", seed) << seed;
  }
  void randomSurfacesMeshWithTheirVolume() {
    QFETCH(int, seed);
    std::mt19937 random(seed);
    Made made = randomSurface(seed % 4, random);
    const double scale = std::pow(10.0, seed % 7 - 4);
    made.surface.move([&](const Point& p) {
      return scale * (turned({p[2], p[0], p[1]}, 17.0 * seed) + Point{3, -7, 1});
    });
    const Scratch scratch;
    const std::string format =
        std::array{"stl", "obj", "stl", "ply", "stl", "stl", "stl", "vtp", "stl"}[seed % 9];
    const Mesh mesh =
        filled(scratch.write("made", format == "stl" ? made.surface.stl() : made.surface.indexed(format)),
               0.6 * scale);
    QVERIFY(isSound(mesh));
    VERIFY_RELATIVELY_NEAR(measure(mesh), std::pow(scale, 3) * made.volume, 0.01);
    QCOMPARE(
        std::ranges::count_if(mesh.patches, [](const Patch& patch) { return patch.name.starts_with("end"); }),
        made.ends);
  }

  void flawsAreMendedWithANotice() {
    const Scratch scratch;
    Triangles surface = ball(12, [](const Point&) { return 1; });
    const double volume = surface.volume();
    surface.all.erase(surface.all.begin() + 200, surface.all.begin() + 202);
    std::swap(surface.all[50][0], surface.all[50][1]);
    surface.all[300][0][0] += 1e-5;
    surface.all.push_back(surface.all[7]);
    surface.all.push_back({{{3, 0, 0}, {4, 0, 0}, {3, 1, 0}}});
    const Description found = describeFile(scratch.write("a.obj", surface.indexed("obj") + "v 9 9 9\n"));
    VERIFY_RELATIVELY_NEAR(found.measure, volume, 1e-4);
    QCOMPARE(found.boundaries.size(), 1U);
    for (const char* notice : {"hole", "flipped", "loose", "repeated", "in no triangle", "sheet"})
      VERIFY_CONTAINS(warningsOf(found), notice);
  }

  void shellsAreCavitiesOrUnite() {
    const Scratch scratch;
    const auto box = [](const Point& shift, double size) {
      Triangles surface;
      for (const auto& face : boxFaces({size, size, size}))
        surface.all.insert(surface.all.end(), {{face[0], face[1], face[3]}, {face[0], face[3], face[2]}});
      surface.move([&](const Point& p) { return p + shift; });
      return surface.stl();
    };
    VERIFY_RELATIVELY_NEAR(measure(filled(scratch.write("a.stl", box({}, 3) + box({1, 1, 1}, 1)), 1)), 26,
                           1e-6);
    VERIFY_RELATIVELY_NEAR(measure(filled(scratch.write("b.stl", box({}, 2) + box({1, 1, 1}, 2)), 1)), 15,
                           1e-6);
    const auto tube = [](double r) {
      return sleeve(1, 48,
                    [=](double u, double v) {
                      return Point{2 * u, r * std::cos(2 * pi * v), r * std::sin(2 * pi * v)};
                    })
          .stl();
    };
    VERIFY_RELATIVELY_NEAR(measure(filled(scratch.write("c.stl", tube(1) + tube(0.5)), 0.4)), 1.5 * pi, 0.01);
  }

  void aBodyMayTouchOrCrossAWall() {
    const Scratch scratch;
    const Triangles round = ball(16, [](const Point&) { return 1; });
    const auto sphere = scratch.write("ball.stl", round.stl()),
               block = scratch.write("block.stl", boxStl({1, 1, 1}, true));
    const std::vector<std::tuple<std::filesystem::path, Point, double>> bodies{
        {block, {1, 0, 1}, 1},
        {block, {0, 0, 0}, 1},
        {block, {1, -0.5, 3.5}, 0.25},
        {sphere, {2, 0, 2}, round.volume() / 2},
        {sphere, {2, 1, 2}, round.volume()}};
    for (const auto& [file, center, inside] : bodies) {
      const Mesh mesh = buildMesh(
          {.geometry = {Shape{.kind = ShapeKind::Box, .max = {4, 4, 4}},
                        {{.name = "body", .kind = ShapeKind::File, .center = center, .file = file}}},
           .mesh = {.size = 1.5, .bodySize = 0.5}});
      QVERIFY(isSound(mesh) && mesh.patches.size() == 7);
      VERIFY_RELATIVELY_NEAR(64 - measure(mesh), inside, 0.01);
    }
    Case setup{.geometry = {Shape{.kind = ShapeKind::File, .file = sphere},
                            {{.name = "rod", .kind = ShapeKind::Cylinder, .radius = 0.3, .length = 3}}},
               .mesh = {.size = 0.4}};
    VERIFY_RELATIVELY_NEAR(measure(buildMesh(setup)), round.volume() * std::pow(1 - 0.09, 1.5), 0.01);
    setup.geometry.bodies[0].center[0] = 5;
    VERIFY_CONTAINS(meshRefusal(setup), "lies outside");
  }

  void namesInTheFileAreTakenOnImport() {
    const Scratch scratch;
    const auto file = scratch.write(
        "a.obj",
        "v 0 0 0\nv 2 0 0\nv 2 1 0\nv 0 1 0\nv 0 0 1\nv 2 0 1\nv 2 1 1\nv 0 1 1\nvn 0 0 1\ng walls\nf 1//1 "
        "4//1 3//1 2//1\nf 5 6 7 8\nf 1 2 6 5\nf 3 4 8 7\ng inlet\nf 1 5 8 4\ng outlet\nf -7 -6 -2 -3\n");
    Case setup = startingCase(file, describeFile(file));
    setup.mesh.size = 0.5;
    QCOMPARE(patchNames(buildMesh(setup)), "walls inlet outlet");
    QCOMPARE(setup.boundaries.at("outlet").type, BoundaryType::Outflow);
  }

  void aSurfaceThatCrossesItselfIsRefusedWithThePlace() {
    const Scratch scratch;
    Triangles surface = ball(8, [](const Point&) { return 1; });
    surface.move([](const Point& p) { return p[0] == 1 ? Point{-2, 0, 0} : p; });
    VERIFY_CONTAINS(refusal([&] { filled(scratch.write("a.stl", surface.stl()), 0.5); }),
                    "crosses itself at (-");
  }
};

QTEST_GUILESS_MAIN(SurfacesTest)
#include "surfaces_test.moc"
