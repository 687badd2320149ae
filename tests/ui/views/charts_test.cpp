#include <QComboBox>
#include <QLabel>
#include <QPainter>
#include <QSlider>
#include <QSvgRenderer>
#include <QTabBar>
#include <QTemporaryDir>
#include <QToolButton>
#include <atomic>
#include <random>

#include "solver/run/simulation.hpp"
#include "tests/ui/views/support.hpp"
#include "ui/charts/chart.hpp"
#include "ui/charts/chart_panel.hpp"
#include "ui/charts/run_plots.hpp"
#include "ui/charts/snapshot_store.hpp"
#include "ui/charts/timeline.hpp"
#include "ui/charts/xy_chart.hpp"
#include "ui/common/theme.hpp"

using namespace savflow;
using namespace savflow::test;
using Tab = ChartPanel::Tab;

namespace {

Case caseWithForce() {
  Case setup = channel();
  setup.forces = {{.boundary = "top", .velocity = 2, .length = 0.2, .reference = {{"strouhal", 0.3018}}}};
  return setup;
}

/// Eight seconds of a lift of amplitude 0.9 at 3.02 Hz, in uneven steps.
History shedding(int rows, double energy = 1) {
  History history{{"time", "kinetic_energy", "sav_energy", "top_cd", "top_cl"}};
  for (int i = 0; i < rows; ++i) {
    const double t = 8 * std::pow((i + 1.0) / rows, 1.3);
    history.values.insert(history.values.end(),
                          {t, energy * t, t, 3.2, 0.1 + 0.9 * std::sin(2 * M_PI * 3.02 * t)});
  }
  return history;
}

ChartPanel::Run runOf(const History& history, const Case& setup = {}) {
  auto record = std::make_shared<RunRecord>(RunRecord{.setup = setup});
  record->update(history, 0);
  return {record};
}

double highest(const std::vector<QPointF>& points) {
  return std::ranges::max(points, {}, &QPointF::y).y();
}

QRect extentOf(const QImage& image, const QColor& colour) {
  QRect box;
  for (int y = 30; y < image.height(); ++y)  // Below the legend.
    for (int x = 0; x < image.width(); ++x)
      if (distance(image.pixelColor(x, y), colour) < 10) box |= QRect(x, y, 1, 1);
  return box;
}

QImage pictureOf(Chart& chart) {
  chart.show();
  if (!QTest::qWaitFor([&] { return chart.upToDate(); }, 60000)) qFatal("The chart is never drawn.");
  return chart.grab().toImage();
}

}  // namespace

class ChartsTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  void thinningKeepsEveryStripsPeaksAndTheGaps() {
    std::mt19937 random(3);
    std::vector<QPointF> points(100000);
    for (int i = 0; i < 100000; ++i) points[i] = {1.0 * i, std::normal_distribution()(random)};
    points[50500].ry() = NAN;
    const std::vector<QPointF> kept = thinned(points, 1000);
    QVERIFY(kept.size() <= 405);
    QCOMPARE(std::ranges::count_if(kept, [](QPointF p) { return std::isnan(p.y()); }), 1);
    for (std::size_t first = 0; first < 50000; first += 1000) {
      const auto [low, high] = std::ranges::minmax(std::span(points).subspan(first, 1000), {}, &QPointF::y);
      QCOMPARE(std::ranges::count(kept, low) + std::ranges::count(kept, high), 2);
    }
  }

  void aPowerLawIsStraightOnLogAxes() {
    Chart chart;
    chart.setPlot({.logX = true, .logY = true, .series = {{"error", {{1e-3, 1e-6}, {1e-2, 1e-4}, {1, 1}}}}});
    const QImage image = chart.copy().image({{600, 400}});
    const QColor colour = seriesColour(chart.plot(), 0, Theme(false));
    const QRect box = extentOf(image, colour);
    QVERIFY(box.width() > 450 && box.height() > 250);
    QVERIFY(pixelsLike(image.copy(QRect(box.center() - QPoint(3, 3), QSize(7, 7))), colour, 40) > 2);
  }

  void oddPlotsAreDrawnWithoutHarm() {
    Chart chart;
    for (const double value : {0.0, -1.0, 1e-310, 1e299, HUGE_VAL, double{NAN}})
      for (const bool log : {false, true}) {
        chart.setPlot(
            {.logX = log,
             .logY = log,
             .series = {{"a", {{value, value}}, -1, true}, {"b", {{1, value}, {2, -value}}, -1, false, true}},
             .marks = {{value, "mark"}},
             .levels = {{value, "level"}},
             .slopes = {2},
             .placeholder = "Nothing"});
        QVERIFY(pixelsLike(chart.copy().image({{200, 120}}), Qt::white, 0) < 200 * 120);
      }
  }

  void aDragZoomsAndTheLegendHides() {
    Chart chart;
    chart.setPlot({.series = {{"bump", {{4, 1}, {5, 2}, {6, 1}}}, {"floor", {{0, 0}, {10, 0}}}}});
    chart.resize(600, 300);
    const auto bumpWidth = [&] {
      QEvent leave(QEvent::Leave);  // Takes the pointer's own marker away.
      QApplication::sendEvent(&chart, &leave);

      return extentOf(pictureOf(chart), seriesColour(chart.plot(), 0, Theme(false))).width();
    };
    const int whole = bumpWidth();
    dragOn(&chart, {180, 150}, {450, 150});
    QVERIFY(std::abs(bumpWidth() - 2 * whole) < 15);
    QTest::mouseDClick(&chart, Qt::LeftButton, {}, {300, 150});
    QCOMPARE(bumpWidth(), whole);
    QTest::mouseClick(&chart, Qt::LeftButton, {}, {40, 12});
    QCOMPARE(bumpWidth(), 0);
  }

  void csvKeepsNamesAsTextAndNumbersExact() {
    Chart chart;
    chart.setPlot(
        {.xLabel = "t",
         .series = {{"a,\"b\"", {{0.1, 1.0 / 3}, {2, NAN}}}, {"=1+1", {{0.1, 5}, {2, 6}}}, {"c", {{7, 8}}}}});
    QCOMPARE(csvText(chart.copy().plot),
             "t,\"a,\"\"b\"\"\",'=1+1,t of c,c\n0.1,0.3333333333333333,5,7,8\n2,,6,,\n");
    const QTemporaryDir folder;
    chart.copy().save(folder.filePath("a b.png"), {{640, 400}});
    QCOMPARE(QImage(folder.filePath("a b.png")).size(), QSize(640, 400));
    try {
      chart.copy().save(folder.filePath("missing/a.csv"));
      QFAIL("It was written.");
    } catch (const std::runtime_error& error) {
      QVERIFY(QString(error.what()).contains("missing"));
    }
  }

  void aHistoryCanShrinkAndGainColumns() {
    RunRecord run;
    run.update({{"time", "q"}, {1, 10, 2, 20, 3, 30}}, 0);
    run.update({{"time", "probe_p", "q"}, {1.5, 7, 15}}, 1);
    QCOMPARE(run.curve("q", 100), (std::vector<QPointF>{{1, 10}, {1.5, 15}}));
    QVERIFY(std::isnan(run.curve("probe_p", 100).at(0).y()));
    QCOMPARE(run.curve("probe_p", 100).at(1), QPointF(1.5, 7));
  }

  void aLongRunIsThinnedOnScreenAndWholeInCsv() {
    History history = shedding(100000);
    history.values[77777 * 5 + 1] = 99;
    ChartPanel panel;
    panel.setRun(runOf(history));
    const std::vector<QPointF> shown = panel.chart()->plot().series.at(0).points;
    QVERIFY(shown.size() <= 20000);
    QCOMPARE(highest(shown), 99.0);
    QCOMPARE(csvText(panel.chart()->copy(true).plot).count('\n'), 100001);
  }

  void theSpectrumFindsFrequencyAndAmplitude() {
    ChartPanel panel;
    panel.setRun(runOf(shedding(6000), caseWithForce()));
    auto* tabs = panel.findChild<QTabBar*>("chartTabs");
    for (int index = 0; index < tabs->count(); ++index)
      if (tabs->tabText(index) == "Spectrum")
        QTest::mouseClick(tabs, Qt::LeftButton, {}, tabs->tabRect(index).center());
    const Plot& plot = panel.chart()->plot();
    QVERIFY(std::abs(plot.marks.at(0).at - 3.02) < 0.002);
    QCOMPARE(plot.marks.at(0).label, "3.02 Hz, St 0.302");
    QVERIFY(std::abs(highest(plot.series.at(0).points) - 0.9) < 0.01);
  }

  void aDriftingLiftIsNotGivenAFrequency() {
    History drift{{"time", "top_cl"}};
    for (int i = 1; i <= 400; ++i) drift.values.insert(drift.values.end(), {i / 200.0, std::exp(-i / 200.0)});
    ChartPanel panel;
    panel.setRun(runOf(drift, caseWithForce()));
    panel.showTab(Tab::Spectrum);
    const Plot& plot = panel.chart()->plot();
    QVERIFY(plot.marks.empty() && plot.series.at(0).name.contains("no frequency"));
  }

  void theForcesAreThoseOfTheTimeOnShow() {
    RunRecord run{.setup = caseWithForce()};
    const History history = shedding(100);
    run.update(history, 0);
    const ForceSummary latest{"top", {0.4 * 3.2, 0.4 * history.at(99, 4), 0}, 3.2, history.at(99, 4)};
    for (std::size_t row = 0; row < history.rowCount(); ++row) {
      const ForceSummary then = run.forceAt(history.at(row, 0), run.setup, latest);
      QCOMPARE(then.cl, history.at(row, 4));
      QVERIFY(norm(then.force - Point{0.4 * 3.2, 0.4 * then.cl, 0}) < 1e-12);
    }
    // Each coefficient of the history refers to the scales of its own time.
    Case earlier = run.setup;
    earlier.fluid.density *= 3;
    earlier.forces[0].velocity *= 2;
    earlier.forces[0].length = 1;
    QCOMPARE(run.forceAt(1, earlier, latest).force[0], 3 * 4 * 5 * 0.4 * 3.2);
    const ForceSummary periodic{.name = "top", .strouhal = 0.3};
    QVERIFY(run.forceAt(1, earlier, periodic).strouhal);
    earlier.fluid.viscosity *= 2;  // The last periods are then those of another flow.
    QVERIFY(!run.forceAt(1, earlier, periodic).strouhal);
  }

  void everyReadingWithAColumnIsThatOfTheTimeOnShow() {
    Case setup = caseWithForce();
    setup.probes = {{"wake", {0.5, 0.2, 0}}};
    setup.time.step = 0.01;
    setup.time.end = 0.1;
    Simulation simulation(setup, meshOf(setup));
    for (int step = 0; step < 5; ++step) simulation.step();
    const Summary early = simulation.summary();
    const double time = simulation.time();
    while (!simulation.finished()) simulation.step();
    RunRecord run{.setup = setup};
    run.update(simulation.history(), 0);
    const Summary shown = run.summaryAt(time, setup, simulation.summary());
    for (const auto& [group, owner, key] : {std::array{"forces", "top", "cd"},
                                            {"forces", "top", "force"},
                                            {"probes", "wake", "velocity"},
                                            {"probes", "wake", "pressure"},
                                            {"boundaries", "left", "pressure"}}) {
      const double expected = early.value(group, owner, key).value();
      QVERIFY2(std::abs(shown.value(group, owner, key).value() - expected) < 1e-12, key);
      QVERIFY(std::abs(simulation.summary().value(group, owner, key).value() - expected) > 1e-9);
    }
  }

  void aHiddenPanelWaits() {
    ChartPanel panel;
    panel.setRun(runOf(shedding(100)));
    QTest::qWait(150);
    QVERIFY(panel.findChild<Chart*>()->plot().series.empty());
    panel.show();
    QTRY_COMPARE(panel.findChild<Chart*>()->plot().series.size(), 2U);
  }

  void vectorFiguresKeepTextAsTextAndCurvesInTheirFrame() {
    Chart chart;
    chart.setPlot({.series = {{"<a> & b", {{0, 1e4}, {1, 0}, {2, 1}, {3, 0}}}}, .scaleFrom = 1});
    const QTemporaryDir folder;
    for (const char* name : {"a.svg", "a.pdf"})
      chart.copy().save(folder.filePath(name), figurePresets[1].size);
    QFile svg(folder.filePath("a.svg")), pdf(folder.filePath("a.pdf"));
    QVERIFY(svg.open(QIODevice::ReadOnly) && pdf.open(QIODevice::ReadOnly));
    QVERIFY(svg.readAll().contains("&lt;a&gt; &amp; b"));
    const QByteArray page = pdf.readAll();
    QVERIFY(page.contains("/FontFile"));
    QVERIFY(page.contains("/MediaBox [0 0 241"));  // 8.5 cm

    QImage drawn(figurePresets[1].size.pixels, QImage::Format_RGB32);
    QPainter painter(&drawn);
    QSvgRenderer(svg.fileName()).render(&painter);
    const QImage expected = chart.copy().image(figurePresets[1].size);
    const QColor colour = seriesColour(chart.plot(), 0, Theme(false));
    QVERIFY(std::abs(pixelsLike(drawn, colour) - pixelsLike(expected, colour)) <
            pixelsLike(expected, colour) / 50);
  }

  void fieldsArePlottedAlongLinesAndWalls() {
    Case setup = caseWithForce();
    setup.fluid = {.viscosity = 0.01, .density = 3};
    ChartPanel panel;
    panel.setRun({runOf({}, setup).record, shearFlow(setup, meshOf(setup))});
    panel.show();
    panel.setLine({1, 0, 0}, {1, 1.5, 0}, Quantity::Speed);
    const Plot& shown = panel.findChild<Chart*>()->plot();
    QTRY_COMPARE(shown.series.size(), 1U);
    for (const QPointF& p : shown.series[0].points)
      QVERIFY(p.x() > 1.02 ? std::isnan(p.y()) : p.x() > 1 || std::abs(p.y() - p.x() * p.x()) < 1e-9);
    panel.showTab(Tab::Surface);
    QCOMPARE(panel.chart()->plot().series.at(0).points.size(), 33U);
    for (const QPointF& p : panel.chart()->plot().series.at(0).points)
      QVERIFY(std::abs(p.y() - p.x() / 6) < 1e-12);
    QTest::keyClick(panel.findChild<QComboBox*>("chartVariant"), Qt::Key_W);
    for (const QPointF& p : panel.chart()->plot().series.at(0).points)
      QVERIFY(std::abs(std::abs(p.y()) - 0.06) < 1e-9);
  }

  void theStoreThinsEvenlyWithinItsBudget() {
    const Case setup = channel();
    const auto mesh = meshOf(setup);
    SnapshotStore store;
    store.setBudget(1000000);
    for (int i = 0; i <= 1000; ++i) {
      store.add(shearFlow(setup, mesh, i));
      QVERIFY(store.bytes() <= 1000000);
    }
    const auto& kept = store.snapshots();
    QVERIFY(kept.size() > 35 && kept.front()->time == 0 && kept.back()->time == 1000);
    for (std::size_t i = 1; i < kept.size(); ++i)
      QVERIFY(kept[i]->time - kept[i - 1]->time <= 2000.0 / kept.size());
    store.add(shearFlow(setup, mesh, 500));
    QVERIFY(kept.back()->time == 500 && kept[kept.size() - 2]->time < 500);
  }

  void scrubbingHoldsAFrameWhileTheRunGoesOn() {
    const auto mesh = meshOf(channel());
    TimelineBar timeline;
    double shown = -1;
    connect(&timeline, &TimelineBar::snapshotChosen, [&](const auto& snapshot) { shown = snapshot->time; });
    SnapshotStore store;
    for (int i = 0; i < 5; ++i) store.add(shearFlow(channel(), mesh, i));
    timeline.setFrames(store.frames());
    QTest::keyClick(timeline.findChild<QSlider*>("timelineSlider"), Qt::Key_Left);
    store.add(shearFlow(channel(), mesh, 5));
    timeline.setFrames(store.frames());
    QCOMPARE(shown, 3.0);
    QTest::mouseClick(timeline.findChild<QToolButton*>("timelineLive"), Qt::LeftButton);
    QCOMPARE(shown, 5.0);
    QTest::mouseClick(timeline.findChild<QToolButton*>("timelinePlay"), Qt::LeftButton);
    QCOMPARE(shown, 0.0);
    QTRY_VERIFY(timeline.live() && shown == 5);
  }

  void framesOfAFolderAreLoadedOnDemand() {
    const auto mesh = meshOf(channel());
    std::atomic<int> loads = 0;
    std::vector<Frame> frames{{0, []() -> std::shared_ptr<const Snapshot> { throw InputError("cut off"); }}};
    for (int i = 1; i < 50; ++i)
      frames.push_back({1.0 * i, [&, i] {
                          ++loads;
                          return shearFlow(channel(), mesh, i);
                        }});
    TimelineBar timeline;
    double shown = -1;
    QString failure;
    connect(&timeline, &TimelineBar::snapshotChosen, [&](const auto& snapshot) { shown = snapshot->time; });
    connect(&timeline, &TimelineBar::loadFailed, [&](const QString& message) { failure = message; });
    timeline.setFrames(frames);
    auto* slider = timeline.findChild<QSlider*>("timelineSlider");
    for (int i = 0; i < 20; ++i) QTest::keyClick(slider, Qt::Key_Left);
    QTRY_COMPARE(shown, 29.0);
    QCOMPARE(loads.load(), 2);
    QTest::keyClick(slider, Qt::Key_Home);
    QTRY_COMPARE(failure, "cut off");
  }
};

QTEST_MAIN(ChartsTest)
#include "charts_test.moc"
