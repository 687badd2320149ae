// Which part of a drawing is the fluid: strokes, paint, frames and layers.
#include <random>

#include "solver/case/case_file.hpp"
#include "solver/import/starting_case.hpp"
#include "solver/mesh/polyline.hpp"
#include "tests/mesh/checks.hpp"
#include "tests/mesh/made_files.hpp"
#include "tests/mesh/samples.hpp"

using namespace savflow;
using namespace savflow::test;

namespace {

const std::string thin = "fill='none' stroke='black' stroke-width='0.02'";

std::string rect(double x, double y, double width, double height, const std::string& style = {}) {
  return "<rect x='" + exactText(x) + "' y='" + exactText(y) + "' width='" + exactText(width) + "' height='" +
         exactText(height) + "' " + style + "/>";
}

std::string stroke(const std::string& path, double width, const std::string& style = {}) {
  return "<path d='" + path + "' fill='none' stroke='blue' stroke-width='" + exactText(width) + "' " + style +
         "/>";
}

std::string box(double x, double y, double width, double height, const std::string& layer) {
  return dxfPolyline({{x, y, 0}, {x + width, y, 0}, {x + width, y + height, 0}, {x, y + height, 0}}, layer);
}

/// A frame, two chips on one layer, and pillars in the larger one.
std::string maskDxf(const std::string& chips, int columns) {
  std::string entities =
      box(0, 0, 100, 100, "frame") + box(10, 10, 40, 20, chips) + box(10, 60, 10, 10, chips);
  for (int column = 0; column < columns; ++column)
    for (int row = 0; row < 10; ++row)
      entities += box(12 + 36.0 * column / columns, 11 + 1.8 * row, 0.1, 1, "pillars");
  return dxfFile(entities);
}

Case caseOn(const std::filesystem::path& file, const std::string& keys, const std::string& rest = {}) {
  return parseCase("fluid.viscosity = 1\ntime.end = 1\ngeometry.domain = { shape = 'drawing', file = '" +
                       file.filename().string() + "'" + keys + " }\n" + rest,
                   file.parent_path() / "case.toml");
}

}  // namespace

class ChipsTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  void theFluidIsWhatAPersonWouldTake_data() {
    QTest::addColumn<QString>("drawing");
    QTest::addColumn<double>("size");
    const std::string frame = rect(0, 0, 20, 10, thin), page = rect(0, 0, 20, 10, "fill='white'"),
                      tee = "<path d='M2 2h12v.2H8.1V8h-.2V2.2H2z'/>";
    const auto ladder = [](const std::string& style) {
      return rect(0, 0, 9, 1, style) + rect(0, 4, 9, 1, style) + rect(1, 1, 1, 3, style) +
             rect(7, 1, 1, 3, style);
    };
    const std::vector<std::tuple<const char*, std::string, double>> rows{
        {"painted pieces around land", ladder(""), 24},
        {"outlined pieces around land", ladder(thin), 24},
        {"pieces that a bend of two arcs joins",
         rect(0, 0, 4, 1, thin) + rect(5, 2, 1, 4, thin) +
             stroke("M4 0a2 2 0 0 1 2 2M4 1a1 1 0 0 1 1 1", 0.02),
         8 + 0.75 * pi},
        {"pieces that touch to rounding", rect(0.1, 0.1, 7.3, 0.7) + rect(3.3, 0.8, 0.7, 5.1), 8.68},
        {"a network in a frame", frame + tee, 3.56},
        {"a network on a page", page + tee, 3.56},
        {"a network in a frame on a page", page + rect(1, 1, 18, 8, thin) + tee, 3.56},
        {"a network and a label", tee + rect(16, 8, 1, 1), 3.56},
        {"a clear network in a dark field",
         "<path fill-rule='evenodd' d='M0 0h20v10H0zM2 2h12v.2H8.1V8h-.2V2.2H2z'/>", 3.56},
        {"a channel from edge to edge", frame + rect(0, 4, 20, 2), 40},
        {"an obstacle in a frame", frame + rect(4, 4, 2, 2), 196},
        {"a thin plate in a frame", frame + rect(4, 5, 5, 0.05), 199.75},
        {"fins in a frame", frame + rect(2, 3, 16, 0.2) + rect(2, 6, 16, 0.2), 193.6},
        {"a step on a wall", frame + rect(0, 8, 4, 2), 192},
        {"a notch that is rubbed out", rect(0, 0, 10, 4) + rect(4, 3, 2, 5, "fill='white'"), 38},
        {"a domain with an obstacle on a page", page + rect(1, 1, 18, 8, thin) + rect(4, 4, 2, 2), 140},
        {"an island in a racetrack", rect(0, 0, 20, 2, thin) + rect(0.5, 0.5, 19, 1, thin), 21},
        {"a narrow stroke in a frame", frame + stroke("M2 2h10v6h6", 0.1), 2.2},
        {"a narrow stroke between wells", rect(0, 4, 2, 2) + rect(18, 4, 2, 2) + stroke("M2 5h16", 0.05),
         8.8},
        {"strokes that part and meet", stroke("M0 5h5M15 5h5M5 2h10v6H5z", 0.2), 8.36},
        {"round caps and joins", stroke("M2 2h10v6", 2, "stroke-linecap='round' stroke-linejoin='round'"),
         31 + 1.25 * pi},
        {"square caps and a bevel", stroke("M2 2h10v6", 2, "stroke-linecap='square' stroke-linejoin='bevel'"),
         35.5},
        {"a stretched stroke", stroke("M2 2h4v3", 0.5, "transform='scale(3 1)'"), 10.5},
        {"an outline of loose lines",
         stroke("M0 0h20", 0.2) + stroke("M20 0v10", 0.2) + stroke("M20 10H0", 0.2) + stroke("M0 10V0", 0.2),
         200},
        {"a throat between wide strokes", stroke("M0 5h7M13 5h7", 1) + stroke("M7 5h6", 0.2), 15.2},
        {"narrow bridges", stroke("M1 3h18M1 7h18", 0.8) + stroke("M6 3v4M14 3v4", 0.15), 29.76},
        {"a stroke to the frame's edges", frame + stroke("M0 5h20M10 5v5", 0.3), 7.455},
        {"dots as wells", stroke("M2 5h0M18 5h0", 2, "stroke-linecap='round'") + stroke("M2 5h16", 0.01),
         2 * pi + 0.14},
        {"a stroke that ends on round wells",
         "<circle cx='2' cy='5' r='1'/><circle cx='18' cy='5' r='1'/>" + stroke("M3 5h14", 0.1),
         2 * pi + 1.4},
        {"a channel with wells on a wafer",
         "<circle r='50' " + thin + "/>" + rect(-9, -0.1, 18, 0.2, thin) + rect(-10, -1, 2, 2, thin) +
             rect(8, -1, 2, 2, thin),
         11.2},
        {"lines that overshoot", stroke("M-.1 0h20.2M20 -.1v10.2M-.1 10h20.2M0 -.1v10.2", 0.03), 200},
        {"a bold box with a body", stroke("M0 0h20v10H0zM4 4h2v2H4z", 0.8), 196},
        {"walls in a bolder pen", stroke("M0 0h20M0 10h20", 0.6) + stroke("M0 0v10M20 0v10", 0.03), 200},
        {"a centre line through a body",
         frame + rect(4, 4, 2, 2, thin) + stroke("M-1 5h22", 0.02, "stroke-dasharray='1'"), 196},
        {"an outlined rib on a wall", frame + rect(4, 8, 2, 2, thin), 196},
        {"a legend beside a domain", frame + rect(4, 4, 2, 2) + rect(0, 11, 4, 1), 196},
        {"a small domain on a sheet", frame + rect(2, 2, 8, 3, thin) + rect(4, 3, 1, 1, thin), 23},
        {"a bold splitter plate on a body", frame + rect(3, 4, 2, 2) + stroke("M5 5h4", 0.3), 194.8},
        {"a cavity with baffles", rect(0, 0, 10, 10, thin) + stroke("M3 0v8M7 10v-8", 0.02), 100},
        {"an outline with its dimensions",
         stroke("M0 0h20M20 0v10M20 10H0M0 10V0", 0.1) + stroke("M0 -2h20M22 0v10", 0.05), 200},
        {"a bold mark and a dashed axis",
         frame + stroke("M0 2v4", 0.8) + stroke("M-2 5h9", 0.5, "stroke-dasharray='1'"), 200}};
    for (const auto& [name, drawing, size] : rows)
      QTest::newRow(name) << QString::fromStdString(drawing) << size;
  }
  void theFluidIsWhatAPersonWouldTake() {
    QFETCH(QString, drawing);
    QFETCH(double, size);
    const Scratch scratch;
    const auto file = scratch.write("chip.svg", svgFile(drawing.toStdString()));
    const Description found = describeFile(file);
    VERIFY_RELATIVELY_NEAR(found.measure, size, 1e-4);
    Case setup = startingCase(file, found);
    setup.mesh.size = 1;
    const Mesh mesh = buildMesh(setup);
    QVERIFY(isSound(mesh));
    VERIFY_RELATIVELY_NEAR(measure(mesh), size, 1e-3);
  }

  /// Along a smooth line, or one with mitres, a stroke covers its width times its length.
  void aRandomStrokeHasItsWidthTimesItsLength() {
    std::mt19937 random(3);
    const auto between = [&](double low, double high) {
      return std::uniform_real_distribution(low, high)(random);
    };
    const Scratch scratch;
    for (int trial = 0; trial < 12; ++trial) {
      const double width = between(0.05, 0.5);
      std::vector<Point> line{{}};
      std::string path = "M0 0";
      const auto add = [&](const char* command, const Point& point) {
        path += command + exactText(point[0]) + ' ' + exactText(point[1]);
      };
      // Corners, a flattened curve, or cubic curves.
      for (int k = 1; k <= (trial % 3 == 1 ? 200 : 5); ++k) {
        const Point from = line.back(), step{trial % 3 == 1 ? 0.1 : 4, 0, 0},
                    to = from + step +
                         Point{0, trial % 3 == 1 ? 0.05 * std::sin(k / (6.0 + trial)) : between(-2, 2), 0};
        const Point second = from + 0.4 * step, third = to - 0.4 * step;
        for (int n = 1; trial % 3 == 2 && n < 200; ++n) {
          const double t = n / 200.0, s = 1 - t;
          line.push_back(s * s * s * from + 3 * s * s * t * second + 3 * s * t * t * third + t * t * t * to);
        }
        if (trial % 3 == 2) add("C", second), add(" ", third);
        add(trial % 3 == 2 ? " " : "L", line.emplace_back(to));
      }
      const auto file = scratch.write(
          std::to_string(trial),
          svgFile(stroke(path, width, "transform='rotate(" + exactText(between(0, 360)) + ")'")));
      const Mesh mesh = buildMesh(caseOn(file, "", "mesh.size = 0.5"));
      VERIFY_RELATIVELY_NEAR(measure(mesh), width * length({.points = line}), 1e-3);
      QVERIFY2(describeFile(file).regions.size() == 1 && mesh.cellCount() < 20000, path.c_str());
    }
  }

  void aMaskIsChosenByLayer() {
    const Scratch scratch;
    const auto file = scratch.write("mask.dxf", maskDxf("L1", 30));
    VERIFY_RELATIVELY_NEAR(describeFile(file).measure, 770, 1e-9);
    const Description chosen = describeFile(file, {.region = "l1"});
    VERIFY_RELATIVELY_NEAR(chosen.measure, 770, 1e-9);
    VERIFY_CONTAINS(warningsOf(chosen), "2 parts that do not touch");
    VERIFY_RELATIVELY_NEAR(describeFile(file, {.region = "frame"}).measure, 9100, 1e-9);
    VERIFY_CONTAINS(refusal([&] { describeFile(file, {.region = "L2"}); }),
                    R"(Choose from "L1", "frame", "pillars")");

    // Neither the shape nor the name of this one says that it is the fluid.
    const auto plain = scratch.write("plain.dxf", maskDxf("L1", 0));
    VERIFY_RELATIVELY_NEAR(describeFile(plain).measure, 9100, 1e-9);
    VERIFY_RELATIVELY_NEAR(describeFile(scratch.write("named.dxf", maskDxf("Channels", 0))).measure, 800,
                           1e-9);
    const Case setup = caseOn(plain, ", layer = 'L1'");
    QVERIFY(caseText(setup).starts_with("format = 3") && parseCase(caseText(setup)) == setup);
    VERIFY_RELATIVELY_NEAR(measure(buildMesh(setup)), 800, 1e-9);
    VERIFY_RELATIVELY_NEAR(measure(buildMesh(caseOn(plain, "", "mesh.region = 'L1'"))), 800, 1e-9);
    VERIFY_CONTAINS(meshRefusal(caseOn(plain, ", layer = 'L1', regions = [1]")), "Remove one");
    Case around = setup;
    around.geometry.bodies = {*setup.geometry.domain};
    around.geometry.bodies[0].name = "chips";
    around.geometry.domain = {.kind = ShapeKind::Rectangle, .max = {100, 100, 0}};
    VERIFY_RELATIVELY_NEAR(measure(buildMesh(around)), 9100, 1e-9);
  }

  void aCaseThatKnowsNoLayersKeepsItsBoundaries() {
    const auto file = sourceFolder() / "tests/mesh/files/misread/svg_layers.svg";
    const Mesh old = buildMesh(caseOn(file, "", "boundary.left.type = 'slip'"));
    QCOMPARE(patchNames(old), "bottom right top left");
    VERIFY_CONTAINS(warningsOf(old), "by their places");
    QCOMPARE(patchNames(buildMesh(startingCase(file, describeFile(file)))), "wall inlet");
  }

  void aRunIsToldWhatTheDrawingLeftOut() {
    const auto file = sourceFolder() / "tests/mesh/files/misread/dxf_xref.dxf";
    VERIFY_CONTAINS(warningsOf(buildMesh(caseOn(file, ""))), "external block");
  }
};

QTEST_GUILESS_MAIN(ChipsTest)
#include "chips_test.moc"
