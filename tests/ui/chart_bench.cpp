// Times an update of a chart of two curves, here and in Qt Charts, and prints one line of JSON.
#include <QApplication>
#include <QChartView>
#include <QLineSeries>
#include <cmath>
#include <cstdio>
#include <ctime>

#include "ui/charts/chart.hpp"

namespace {

constexpr int pointCount = 2000, updates = 100;
constexpr QSize chartSize(1000, 220);

std::vector<QPointF> wave(int update, int curve) {
  std::vector<QPointF> points(pointCount);
  for (int i = 0; i < pointCount; ++i) points[i] = {1.0 * i, curve + std::sin(0.075 * i + 0.1 * update)};
  return points;
}

/// Of CPU time, for each update and its picture.
double milliseconds(QWidget& widget, const std::function<void(int)>& update) {
  widget.resize(chartSize);
  widget.grab();
  const std::clock_t start = std::clock();
  for (int k = 0; k < updates; ++k) {
    update(k);
    widget.grab();
  }
  return 1e3 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC / updates;
}

double ours() {
  savflow::Chart chart;
  return milliseconds(chart, [&](int k) {
    chart.setPlot({.series = {{"a", wave(k, 0)}, {"b", wave(k, 1)}}});
  });
}

double qtCharts() {
  QChartView view;
  view.setRenderHint(QPainter::Antialiasing);
  const std::array curves{new QLineSeries, new QLineSeries};
  const auto update = [&](int k) {
    for (int curve = 0; curve < 2; ++curve) {
      const std::vector<QPointF> points = wave(k, curve);
      curves[curve]->replace({points.begin(), points.end()});
    }
  };
  update(0);
  for (QLineSeries* curve : curves) view.chart()->addSeries(curve);
  view.chart()->createDefaultAxes();
  return milliseconds(view, update);
}

}  // namespace

int main(int argc, char** argv) {
  const QApplication application(argc, argv);
  const double own = ours();
  std::printf("{\"savflow_ms\": %.3f, \"qt_charts_ms\": %.3f}\n", own, qtCharts());
}
