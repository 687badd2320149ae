#include <QComboBox>
#include <QDir>
#include <QLineEdit>
#include <QMenu>
#include <QProcess>
#include <QRegion>
#include <QScopeGuard>
#include <QTemporaryDir>
#include <QToolButton>

#include "tests/ui/views/support.hpp"
#include "ui/common/numbers.hpp"
#include "ui/common/theme.hpp"
#include "ui/render/colour_range.hpp"
#include "ui/render/flow_lines.hpp"
#include "ui/render/tiling.hpp"
#include "ui/render/tracers.hpp"
#include "ui/render/video_export.hpp"

using namespace savflow;
using namespace savflow::test;

namespace {

Point vortex(const Point& p) {
  return {0.5 - p[1], p[0] - 1, 0};
}

ScalarField constant(double value) {
  return [value](const Point&) { return value; };
}

void setSwitch(Desk& desk, const char* name) {
  desk.area.findChild<QToolButton*>("overlays0")->menu()->findChild<QAction*>(name)->trigger();
}

QStringList entriesOf(const QTemporaryDir& folder) {
  return QDir(folder.path()).entryList(QDir::AllEntries | QDir::Hidden | QDir::NoDotAndDotDot);
}

struct Outcome {
  bool written = false;
  QString error;
};

Outcome exportVideo(const QString& file, int frameCount, int cancelAt = -1) {
  const Case setup = channel();
  const auto mesh = meshOf(setup);
  std::vector<Frame> frames(frameCount);
  for (int i = 0; i < frameCount; ++i) frames[i] = {1.0 * i, [=] { return shearFlow(setup, mesh, i); }};
  VideoExport video;
  std::optional<Outcome> outcome;
  QObject::connect(&video, &VideoExport::progress, [&](int done, int) {
    if (done == cancelAt) video.cancel();
  });
  QObject::connect(&video, &VideoExport::finished, [&](bool written, const QString& error) {
    outcome = {written, error};
  });
  video.start(frames, {}, {321, 200}, file);
  return QTest::qWaitFor([&] { return outcome.has_value(); }, 60000) ? *outcome
                                                                     : Outcome{false, "It never ends."};
}

}  // namespace

class FieldViewsTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  void boundariesHaveTheColourOfTheirType() {
    Case setup = channel();
    setup.boundaries["top"].value = {"1", "0"};
    const Desk desk(setup);
    QVERIFY(distance(desk.colourAt({0.4, 1, 0}), boundaryColour(BoundaryLook::MovingWall, false)) < 20);
    QVERIFY(distance(desk.colourAt({0, 0.2, 0}), boundaryColour(BoundaryLook::Inflow, false)) < 20);
    QVERIFY(distance(desk.colourAt({2, 0.2, 0}), boundaryColour(BoundaryLook::Outflow, false)) < 20);
    QVERIFY(pixelsLike(desk.picture(), Theme(false).fluid, 0) > 200000);
  }

  void coloursStandForTheValues_data() {
    QTest::addColumn<double>("unit");
    QTest::addColumn<double>("offset");
    QTest::newRow("metres") << 1.0 << 0.0;
    QTest::newRow("microns") << 1e-6 << 0.0;
    QTest::newRow("far from the origin") << 1.0 << 1e6;
  }
  void coloursStandForTheValues() {
    QFETCH(double, unit);
    QFETCH(double, offset);
    const Point origin{offset, offset, 0};
    Case setup = channel(origin + Point{2 * unit, unit, 0});
    setup.geometry.domain->min = origin;
    setup.mesh.divisions = {2, 1};  // Only a quadratic picture can be right on these cells.
    Desk desk(setup);
    desk.area.setSnapshot(flow(
        setup, desk.mesh,
        [=](const Point& p) {
          return Point{std::pow((p[1] - offset) / unit, 2), 0, 0};
        },
        [=](const Point& p) { return (p[0] - offset) / unit - 1; }));
    for (const double x : {0.3, 1.0, 1.8})
      for (const double y : {0.25, 0.75}) {
        const Point at = origin + unit * Point{x, y, 0};
        QVERIFY(distance(desk.colourAt(at, 0), mapColour(ColourMap::Viridis, y * y)) < 6);
        QVERIFY(distance(desk.colourAt(at, 1), mapColour(ColourMap::CoolToWarm, x / 2)) < 6);
        QVERIFY(distance(desk.colourAt(at, 2), mapColour(ColourMap::CoolToWarm, 1 - x / 2)) < 6);
      }
  }

  void viewsStackOrTileToSuitTheDomain() {
    for (const bool slender : {true, false}) {
      Desk desk(channel({slender ? 6.0 : 0.5, 1, 0}));
      desk.area.setSnapshot(shearFlow(desk.setup, desk.mesh));
      const QPoint apart =
          desk.area.canvas(1)->mapTo(&desk.area, QPoint()) - desk.area.canvas(0)->mapTo(&desk.area, QPoint());
      QCOMPARE(apart.x() == 0, slender);
      QCOMPARE(apart.y() == 0, !slender);
    }
  }

  void zoomKeepsThePointUnderThePointerAndHoverReadsIt() {
    Desk desk;
    desk.area.setSnapshot(shearFlow(desk.setup, desk.mesh));
    const Point point{1.5, 0.6, 0};
    const QPointF before = desk.area.toCanvas(point), corner = desk.area.toCanvas({});
    QWheelEvent wheel(before, before, {}, {0, 1200}, {}, {}, Qt::NoScrollPhase, false);
    QApplication::sendEvent(desk.area.canvas(), &wheel);
    QVERIFY((desk.area.toCanvas(point) - before).manhattanLength() < 1e-6);
    dragOn(desk.area.canvas(), before.toPoint(), before.toPoint() - QPoint(60, 20));
    QVERIFY((desk.area.toCanvas(point) - before + QPointF(60, 20)).manhattanLength() < 1e-6);
    QVERIFY(distance(desk.colourAt(point, 1), mapColour(ColourMap::CoolToWarm, 0.75)) < 6);
    QTest::mouseMove(desk.area.canvas(1), desk.at(point, 1));
    QTRY_VERIFY(desk.hoverText.endsWith(" Pa"));
    QVERIFY(std::abs(desk.hoverText.section(' ', -2, -2).toDouble() - 0.5) < 0.002);
    desk.key(Qt::Key_Home);
    QCOMPARE(desk.area.toCanvas({}), corner);
  }

  void everyOverlayShowsAndGoes_data() {
    QTest::addColumn<double>("depth");
    QTest::newRow("2D") << 0.0;
    QTest::newRow("3D") << 1.0;
  }
  void everyOverlayShowsAndGoes() {
    QFETCH(double, depth);
    Desk desk(channel({2, 1, depth}));
    desk.area.resize(500, 320);
    desk.area.setViews({{}});
    const auto swirl = [](const Point& p) { return std::exp(-6 * dot(vortex(p), vortex(p))) * vortex(p); };
    desk.area.setSnapshot(flow(desk.setup, desk.mesh, swirl, constant(0)));
    const QImage plain = desk.picture();
    for (const ViewSwitch& each : viewSwitches) {
      if (each.dimension == (depth == 0 ? 3 : 2)) continue;
      setSwitch(desk, each.key);
      QVERIFY2(pixelsChanged(plain, desk.picture()) > 150, each.key);
      setSwitch(desk, each.key);
    }
    QCOMPARE(pixelsChanged(plain, desk.picture()), 0);
  }

  void aLockedRangeHoldsAndCanBeTyped() {
    Desk desk;
    desk.area.setSnapshot(shearFlow(desk.setup, desk.mesh));
    QTest::keyClicks(desk.area.findChild<QComboBox*>("quantity0"), "Pr");
    desk.picture();
    QTest::mouseClick(desk.area.findChild<QToolButton*>("lock0"), Qt::LeftButton);
    desk.area.setSnapshot(flow(desk.setup, desk.mesh, vortex, constant(0.1)));
    QVERIFY(distance(desk.colourAt({1, 0.5, 0}), mapColour(ColourMap::CoolToWarm, 0.55)) < 4);
    QVERIFY(distance(desk.colourAt({1, 0.5, 0}, 1), mapColour(ColourMap::CoolToWarm, 0.75)) < 4);
    QMenu* menu = desk.area.findChild<QToolButton*>("overlays0")->menu();
    menu->popup({});
    auto* high = menu->findChild<QLineEdit*>("rangeHigh");
    for (const char* text : {"0,5\r", "-7\r", "many\r"}) {
      high->selectAll();
      QTest::keyClicks(high, text);
      QVERIFY(desk.area.views()[0].lockedRange == (Range{-1, 0.5}));
    }
  }

  void rangesIgnoreASingularCornerAndDoNotFlicker() {
    Case setup = channel();
    setup.mesh.divisions = {60, 30};
    const auto mesh = meshOf(setup);
    const auto spike =
        flow(setup, mesh, vortex, [](const Point& p) { return norm(p) == 0 ? 1000 : p[0] - 1; });
    const auto rangeOf = [&](Quantity quantity, const std::vector<double>& values) {
      return SteadyRange().follow(
          fittedRange(quantity, values, extremesOf(values), sampleNodes(*mesh, bounds(*mesh))), true);
    };
    const Range calm = rangeOf(Quantity::Pressure, spike->pressure);
    QVERIFY(calm.low == -1 && calm.high >= 1 && calm.high < 1.5);

    // Whatever the level and the unit, the data fill most of the range.
    for (const double level : {0.0, 1.0, 40.0, -3.0, 101325.0})
      for (const double unit : {1e-9, 1.0, 3e7}) {
        std::vector<double> values;
        for (const Point& node : mesh->nodes) values.push_back(unit * (level + 0.35 * node[0]));
        const Range range = rangeOf(Quantity::Pressure, values);
        QVERIFY(range.low / unit < level + 0.02 && range.high / unit > level + 0.68 &&
                range.high - range.low < 0.95 * unit);
      }

    SteadyRange steady;
    const Range first = steady.follow({0, 2.2}, false);
    for (int i = 0; i < 300; ++i) QVERIFY(steady.follow({0, 1.6 + 0.6 * std::sin(i / 3.0)}, false) == first);
    QVERIFY(steady.follow({0, 7}, false).high >= 7);
    QVERIFY(steady.follow({0, 0.01}, false).high <= 0.012);
  }

  void tilesLeaveNoRoomEmpty() {
    const QRect room(10, 20, 780, 480);
    for (int count = 1; count <= 4; ++count)
      for (const double aspect : {0.1, 0.7, 1.0, 2.0, 3.0, 20.0}) {
        QRegion covered;
        for (const QRect& tile : tiles(count, room, {aspect, 1}, {84, 24})) {
          QVERIFY(!covered.intersects(tile));
          covered += tile;
        }
        int bare = 0;
        for (const QRect& part : QRegion(room) - covered) bare += part.width() * part.height();
        QVERIFY(room.contains(covered.boundingRect()) && bare < 3 * 780);
      }
  }

  /// With SAVFLOW_STORE_PICTURES set, it stores what it draws instead. Look at that before you commit it.
  void picturesAreAsStored_data() {
    QTest::addColumn<int>("row");
    int row = 0;
    for (const char* name :
         {"mesh", "fields", "texture", "solid-mesh", "slice", "tubes", "vortices", "shear"})
      QTest::newRow(name) << row++;
  }
  void picturesAreAsStored() {
    QFETCH(int, row);
    const std::vector<std::vector<ViewSettings>> views{{{}},
                                                       {{.streamlines = true},
                                                        {.quantity = Quantity::Pressure, .contours = true},
                                                        {.quantity = Quantity::Vorticity, .arrows = true}},
                                                       {{.texture = true, .map = ColourMap::Inferno}},
                                                       {{}},
                                                       {{.sliceStreamlines = true}},
                                                       {{.streamlines = true, .slice = false}},
                                                       {{.slice = false, .vortices = true}},
                                                       {{.quantity = Quantity::WallShear}}};
    const Case setup = channel({2, 1, row < 3 ? 0.0 : 1.0});
    const auto mesh = meshOf(setup);
    const auto swirl = [](const Point& p) {
      return std::exp(-6 * dot(vortex(p), vortex(p))) * vortex(p) + Point{0, 0, 0.05 * p[2]};
    };
    const auto snapshot =
        row == 0 || row == 3
            ? std::make_shared<const Snapshot>(Snapshot{std::make_shared<const Case>(setup), mesh})
            : flow(setup, mesh, swirl, [](const Point& p) { return p[0] * p[1] - 0.5; });
    const QImage drawn = drawPicture(snapshot, {520, 340}, {.views = views.at(row)});
    const QString file = qEnvironmentVariable("SAVFLOW_SOURCE_DIR") + "/tests/ui/views/pictures/" +
                         QTest::currentDataTag() + ".png";
    if (qEnvironmentVariableIsSet("SAVFLOW_STORE_PICTURES")) QVERIFY(drawn.save(file));
    const QImage stored(file);
    QCOMPARE(drawn.size(), stored.size());
    const bool alike = pixelsChanged(drawn, stored) < 520 * 340 / 100;  // Drivers and fonts differ at edges.
    if (!alike) drawn.save(QString("drawn-%1.png").arg(QTest::currentDataTag()));
    QVERIFY2(alike, "What was drawn is in the working folder.");
  }

  void tracersAndStreamlinesFollowTheFlow() {
    const Case setup = channel();
    const auto mesh = meshOf(setup);
    const Locator locator(*mesh);
    const auto at = [&](double time) {
      return flow(
          setup, mesh,
          [=](const Point&) {
            return Point{1 + 10 * time, 0, 0};
          },
          constant(0), time);
    };
    Tracers tracers;
    const auto early = at(0), late = at(0.05);
    const Point start = tracers.advance(early, {*early, locator}, bounds(*mesh), 1, 0.01).points.at(1);
    const Point end = tracers.advance(late, {*late, locator}, bounds(*mesh), 1, 0.01).points.at(1);
    QVERIFY(norm(end - start - Point{0.05 + 5 * 0.05 * 0.05, 0, 0}) < 1e-12);

    const auto turning = flow(setup, mesh, vortex, constant(0));
    const VelocityField field{*turning, locator};
    const Polylines lines = seededStreamlines(field, seedsIn(field, bounds(*mesh)), 2);
    QVERIFY(lines.size() > 20);
    for (const std::vector<Point>& line : lines)
      for (std::size_t i = 1; i < line.size(); ++i)
        QVERIFY(std::abs(norm(vortex(line[i])) - norm(vortex(line[i - 1]))) < 1e-5);
  }

  void valuesThatAreNotFiniteAreDrawnWithoutHarm() {
    for (const double depth : {0.0, 1.0}) {
      const Case setup = channel({2, 1, depth});
      const auto broken = flow(
          setup, meshOf(setup),
          [](const Point& p) {
            return Point{p[0] < 1 ? NAN : 1, 0, 0};
          },
          constant(HUGE_VAL));
      ViewSettings all;
      for (const ViewSwitch& each : viewSwitches) all.*each.member = true;
      QVERIFY(!drawPicture(broken, {300, 200}, {.views = {all, {.quantity = Quantity::Pressure}}}).isNull());
    }
  }

  void hiddenViewsDrawNothingAndTheNewestSnapshotWins() {
    Desk desk;
    desk.picture();
    desk.area.hide();
    const long before = desk.area.framesDrawn();
    for (int i = 0; i <= 20; ++i) {
      desk.area.setSnapshot(
          flow(desk.setup, desk.mesh, vortex, [i](const Point& p) { return i < 20 ? p[0] : 4 * p[0] - 4; }));
      QTest::qWait(5);
    }
    QCOMPARE(desk.area.framesDrawn(), before);
    desk.area.show();
    QVERIFY(distance(desk.colourAt({1, 0.5, 0}, 1), mapColour(ColourMap::CoolToWarm, 0.5)) < 4);
  }

  void aSliceIsDraggedByItsFrame() {
    Desk desk(channel({2, 1, 1}));
    desk.area.setViews({{.quantity = Quantity::Pressure, .lockedRange = Range{-1, 1}}});
    desk.area.setSnapshot(shearFlow(desk.setup, desk.mesh));
    QVERIFY(distance(desk.colourAt({1, 0.4, 0.5}), mapColour(ColourMap::CoolToWarm, 0.75)) < 6);
    desk.drag({1, 1, 0.5}, {1, 1, 0.9});
    QVERIFY(std::abs(desk.area.slice().position - 0.9) < 0.01);
    QVERIFY(distance(desk.colourAt({0.7, 0.4, 0.9}), mapColour(ColourMap::CoolToWarm, 0.8)) < 6);
    QTest::keyClick(desk.area.findChild<QComboBox*>("standardView"), Qt::Key_T);
    QCOMPARE(desk.at({1, 0, 0.3}), desk.at({1, 1, 0.3}));
    dragOn(desk.area.canvas(), {20, 200}, {20, 140});
    QVERIFY(desk.at({1, 0, 0.3}) != desk.at({1, 1, 0.3}));
    QCOMPARE(desk.area.findChild<QComboBox*>("standardView")->currentIndex(), -1);

    auto* typed = desk.area.findChild<QLineEdit*>("sliceAt");
    for (const char* text : {"25 cm\r", "7\r", "here\r"}) {
      typed->selectAll();
      QTest::keyClicks(typed, text);
      QCOMPARE(desk.area.slice().position, 0.25);
    }
    desk.area.setTool(Tool::Seeds);
    desk.drag({0.5, 0.2, 0.25}, {0.5, 0.8, 0.25});
    QVERIFY(desk.area.views()[0].streamlines &&
            norm(desk.area.pictureSetup().seeds.value()[1] - Point{0.5, 0.8, 0.25}) < 0.02);
  }

  void aStillSliceShowsTheQuadraticField() {
    Case setup = channel({2, 1, 1});
    setup.mesh.divisions = {1, 1, 1};
    Desk desk(setup);
    desk.area.setViews({{}});
    desk.area.setSnapshot(shearFlow(setup, desk.mesh));
    // Linear cells would be off by 1/16 here.
    QVERIFY(distance(desk.colourAt({1, 0.75, 0.5}), mapColour(ColourMap::Viridis, 0.75 * 0.75)) < 4);
  }

  void settingsAreRemembered() {
    ViewArea first, second;
    first.setViews({{.quantity = Quantity::Vorticity, .tracers = true}, {.slice = false}});
    second.restoreState(first.saveState());
    second.restoreState("damaged");
    QVERIFY(second.views() == first.views());
    QVERIFY(first.saveState().contains("\"vorticity\""));
    second.restoreState(
        R"([{"quantity":7},{"quantity":4},{"quantity":"unknown"}])");  // The first two as 0.1 wrote them
    QVERIFY(second.views().at(0).quantity == Quantity::Vorticity &&
            second.views().at(1).quantity == Quantity::Pressure &&
            second.views().at(2).quantity == Quantity::Speed);
  }

  void picturesHaveTheSizeAskedFor() {
    Desk desk;
    desk.area.setSnapshot(shearFlow(desk.setup, desk.mesh));
    for (const int view : {-1, 1}) {
      const QImage image = desk.area.copy()({{1801, 1000}}, view);
      QCOMPARE(image.size(), QSize(1801, 1000));
      QVERIFY(pixelsLike(image, mapColour(ColourMap::CoolToWarm, 0.9)) > 10000);
      QCOMPARE(pixelsLike(image, mapColour(ColourMap::Viridis, 0.5)) > 5000, view < 0);
    }
  }

  void videosPlayBack_data() {
    QTest::addColumn<QString>("suffix");
    QTest::newRow("ogv") << "ogv";
    if (VideoExport::preferredSuffix() == "mp4") QTest::newRow("mp4") << "mp4";
  }
  void videosPlayBack() {
    QFETCH(QString, suffix);
    const QTemporaryDir folder;
    const QString file = folder.filePath("-a 'b' $c %d é." + suffix);
    QCOMPARE(exportVideo(file, 6).error, "");
    QCOMPARE(entriesOf(folder).size(), 1);
    QVERIFY(QFileInfo(file).size() > 2000);
    if (VideoExport::preferredSuffix() != "mp4") QSKIP("Playing it back needs ffmpeg.");
    QCOMPARE(QProcess::execute("ffmpeg",
                               {"-nostdin", "-loglevel", "error", "-i", file, folder.filePath("%d.png")}),
             0);
    QCOMPARE(entriesOf(folder).size(), 7);
    const QImage frame(folder.filePath("6.png"));
    const QImage expected = drawPicture(shearFlow(channel(), meshOf(channel()), 5), {320, 200});
    QCOMPARE(frame.size(), expected.size());
    QVERIFY(pixelsChanged(frame, expected) < 320 * 200 / 12);
    const QString mp4 = folder.filePath("flow.mp4");
    QVERIFY(exportVideo(mp4, 2).written);
    QProcess probe;
    probe.start("ffmpeg", {"-nostdin", "-i", mp4});
    QVERIFY(probe.waitForFinished() && probe.readAllStandardError().contains("tv, bt709"));
  }

  void exportsCanFailOrBeCancelled() {
    const QTemporaryDir folder;
    QVERIFY(exportVideo(folder.filePath("frame.png"), 2).written);
    QVERIFY(exportVideo(folder.filePath("missing/flow.ogv"), 2).error.contains("missing"));
    QVERIFY(exportVideo(folder.filePath("flow.nonsense"), 20).error.contains("ffmpeg"));
    const Outcome cancelled = exportVideo(folder.filePath("flow." + VideoExport::preferredSuffix()), 5000, 2);
    QVERIFY(!cancelled.written && cancelled.error.isEmpty());
    QCOMPARE(entriesOf(folder), (QStringList{"frame_0000.png", "frame_0001.png"}));

    const auto restore = qScopeGuard([path = qgetenv("PATH")] { qputenv("PATH", path); });
    qputenv("PATH", folder.path().toUtf8());
    QCOMPARE(VideoExport::preferredSuffix(), "ogv");
    QVERIFY(exportVideo(folder.filePath("flow.mp4"), 2).error.contains(".ogv"));
  }
};

QTEST_MAIN(FieldViewsTest)
#include "field_views_test.moc"
