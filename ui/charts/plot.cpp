#include "ui/charts/plot.hpp"

#include <QStringList>
#include <algorithm>
#include <array>
#include <cmath>

#include "solver/base/text.hpp"

namespace savflow {
namespace {

/// Quoted, and kept from reading as a formula in a spreadsheet.
QString csvField(QString text) {
  if (!text.isEmpty() && QString("=+-@").contains(text.front())) text.prepend('\'');
  return '"' + text.replace('"', "\"\"") + '"';
}

bool sameX(const Series& a, const Series& b) {
  return std::ranges::equal(a.points, b.points, [](QPointF p, QPointF q) { return p.x() == q.x(); });
}

}  // namespace

std::vector<QPointF> thinned(std::span<const QPointF> points, double width) {
  const auto isGap = [&](std::size_t i) { return !std::isfinite(points[i].x() + points[i].y()); };
  std::vector<QPointF> kept;
  for (std::size_t first = 0, end = 0; first < points.size(); first = end) {
    end = first + 1;
    if (isGap(first)) {
      kept.push_back(points[first]);
      while (end < points.size() && isGap(end)) ++end;
      continue;
    }
    const double left = std::floor(points[first].x() / width) * width;
    std::size_t lowest = first, highest = first;
    for (; end < points.size() && !isGap(end) && points[end].x() >= left && points[end].x() < left + width;
         ++end) {
      if (points[end].y() < points[lowest].y()) lowest = end;
      if (points[end].y() > points[highest].y()) highest = end;
    }
    const std::array picks{first, std::min(lowest, highest), std::max(lowest, highest), end - 1};
    for (std::size_t k = 0; k < picks.size(); ++k)
      if (k == 0 || picks[k] != picks[k - 1]) kept.push_back(points[picks[k]]);
  }
  return kept;
}

QString csvText(const Plot& plot) {
  struct Column {
    const Series* series;
    bool isX;
  };
  std::vector<Column> columns;
  QStringList names;
  std::size_t rows = 0;
  for (const Series& series : plot.series) {
    if (columns.empty() || !sameX(*columns.back().series, series)) {
      names << csvField(columns.empty() ? plot.xLabel : plot.xLabel + " of " + series.name);
      columns.push_back({&series, true});
    }
    names << csvField(series.name.isEmpty() ? plot.yLabel : series.name);
    columns.push_back({&series, false});
    rows = std::max(rows, series.points.size());
  }
  std::string body;
  for (std::size_t row = 0; row < rows; ++row) {
    for (const Column& column : columns) {
      const auto& points = column.series->points;
      const double value = row >= points.size() ? NAN : column.isX ? points[row].x() : points[row].y();
      if (std::isfinite(value)) body += exactText(value);
      body += ',';
    }
    body.back() = '\n';
  }
  return names.join(',') + '\n' + QString::fromStdString(body);
}

}  // namespace savflow
