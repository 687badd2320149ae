#include <QComboBox>
#include <QTemporaryDir>
#include <QXmlStreamReader>

#include "tests/ui/views/support.hpp"
#include "ui/charts/chart.hpp"
#include "ui/charts/chart_panel.hpp"
#include "ui/charts/xy_chart.hpp"
#include "ui/render/render_thread.hpp"

using namespace savflow;
using namespace savflow::test;

namespace {

DrawnPlot drawn(const Plot& plot, double pixelRatio = 1) {
  prepareToWaitForDrawing();
  const PlotView whole;
  DrawnPlot result = waitForDrawing([&] {
    vtkSmartPointer<RenderWindow> window;
    return drawPlot(window, {plot, whole, QSize(700, 240) * pixelRatio, pixelRatio});
  });
  result.image.setDevicePixelRatio(pixelRatio);
  return result;
}

/// Whether the colour is at a logical pixel, or right beside it.
bool shows(const QImage& image, QPointF at, const QColor& colour) {
  const QPoint pixel = (at * image.devicePixelRatio()).toPoint();
  return pixelsLike(image.copy(pixel.x() - 1, pixel.y() - 1, 3, 3), colour, 40) > 0;
}

ChartPanel::Run energies() {
  auto record = std::make_shared<RunRecord>();
  record->setup.probes = {{"a", {}}};
  record->update(
      {{"time", "kinetic_energy", "sav_energy", "a_p", "a_u"}, {1, 2, 2.00003, 0, 1, 2, 5, 4.99999, 1, 0}},
      0);
  return {record};
}

}  // namespace

class ChartDrawingTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  void curvesLieWhereTheAxesSayAtAnyScale() {
    for (const double unit : {1e-200, 1e-14, 1.0, 1e25})
      for (const double offset : {0.0, -1e8})
        for (const double ratio : {1.0, 1.5, 2.0}) {
          Plot plot{.series = {{"zigzag"}}};
          for (int i = 0; i < 7; ++i)
            plot.series[0].points.push_back(unit * QPointF(offset + i, offset + i * i % 5));
          const DrawnPlot chart = drawn(plot, ratio);
          for (const QPointF& point : plot.series[0].points)
            QVERIFY(shows(chart.image, {chart.x.pixel(point.x()), chart.y.pixel(point.y())},
                          seriesColour(plot, 0, Theme(false))));
        }
  }

  void curvesOfFewPointsOrWithGapsAreDrawn() {
    const std::vector<QPointF> all{{1, 2}, {2, qQNaN()}, {3, -1}, {4, qInf()}, {5, 3}};
    for (std::size_t count = 1; count <= all.size(); ++count)
      for (const bool logarithmic : {false, true}) {
        Plot plot{.series = {{"empty"}, {"few", {all.begin(), all.begin() + count}}}};
        plot.series[1].markers = true;
        plot.logY = logarithmic;
        const DrawnPlot chart = drawn(plot);
        QVERIFY(
            shows(chart.image, {chart.x.pixel(1), chart.y.pixel(2)}, seriesColour(plot, 1, Theme(false))));
      }
  }

  void dashedKeysHaveGapsAndSolidOnesNone() {
    for (int style = 0; style < 8; ++style)
      for (const double ratio : {1.0, 2.0}) {
        const bool dashed = style & 1;
        const DrawnPlot chart = drawn(
            {.series = {{"a", {{0, 0}, {1, 1}}, 0, (style & 2) != 0, dashed, (style & 4) != 0}}}, ratio);
        const QRectF key =
            chart.legend.at(0).first.adjusted(0, 0, -6 - QFontMetricsF(QFont()).horizontalAdvance("a"), 0);
        const QImage& image = chart.image;
        int blank = 0;
        for (int x = 1; x < key.width() - 1; ++x)
          blank += distance(image.pixelColor((QPointF(key.left() + x, key.center().y()) * ratio).toPoint()),
                            Qt::white) < 30;
        QVERIFY(dashed ? blank >= 4 : blank == 0);
      }
  }

  void bothEnergiesShowWithTheirNumbers() {
    const ChartPanel::Run run = energies();
    const Plot plot = energyPlot(*run.record, 100);
    QCOMPARE(plot.readout, "modified SAV 5 m⁴/s² = kinetic − 1e−5");
    QCOMPARE(energyPlot(*run.record, 100, 1).readout, "modified SAV 2 m⁴/s² = kinetic + 3e−5");
    const DrawnPlot chart = drawn(plot);
    const QImage frame = chart.image.copy(chart.frame.toRect());
    QVERIFY(pixelsLike(frame, seriesColour(plot, 1, Theme(false)), 30) > frame.width() / 2);
    QVERIFY(pixelsLike(frame, mixed(seriesColour(plot, 0, Theme(false)), Qt::white, 0.6), 20) >
            frame.width());
  }

  void aChartKeepsItsChoicesWhenItsTabIsLeft() {
    ChartPanel panel;
    panel.setRun(energies());
    panel.resize(700, 240);
    panel.show();
    auto* variants = panel.findChild<QComboBox*>("chartVariant");
    for (const auto& [tab, group] :
         {std::pair(ChartPanel::Tab::Monitors, "probes"), {ChartPanel::Tab::Surface, ""}}) {
      panel.showTab(tab, group);
      QTest::keyClick(variants, Qt::Key_Down);
      panel.showTab(ChartPanel::Tab::Energy);
      panel.showTab(tab, group);
      QCOMPARE(variants->currentIndex(), 1);
    }
    panel.showTab(ChartPanel::Tab::Energy);
    Chart* chart = panel.chart();
    QTRY_VERIFY(chart->upToDate());
    QTest::mouseClick(chart, Qt::LeftButton, {}, drawn(chart->plot()).legend.at(0).first.center().toPoint());
    panel.showTab(ChartPanel::Tab::Q);
    panel.showTab(ChartPanel::Tab::Energy);
    QCOMPARE(panel.chart()->copy().view.hidden, std::set<QString>{"kinetic, ½∫|u|²"});
  }

  void anyLettersStayTextInAnSvgFile() {
    const QStringList names{"ε, β and ∇·u", "$x$ | <b>&amp;", "入口"};
    Plot plot;
    for (const QString& name : names) plot.series.push_back({name, {{0, 0}, {1, 1}}});
    const QTemporaryDir folder;
    ChartCopy{plot}.save(folder.filePath("a.svg"));
    QFile file(folder.filePath("a.svg"));
    QVERIFY(file.open(QIODevice::ReadOnly));
    QString texts;
    QXmlStreamReader xml(&file);
    while (!xml.atEnd())
      if (xml.readNext() == QXmlStreamReader::StartElement && xml.name() == u"text")
        texts += xml.readElementText();
    QVERIFY(!xml.hasError());
    for (const QString& name : names) QVERIFY2(texts.contains(name), qPrintable(name));
  }
};

QTEST_MAIN(ChartDrawingTest)
#include "chart_drawing_test.moc"
