#include "ui/charts/plot.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "solver/output/csv.hpp"
#include "ui/common/strings.hpp"

namespace savflow {
namespace {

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

std::optional<QLineF> partWithin(const QLineF& line, const QRectF& box) {
  if (!std::isfinite(line.dx() + line.dy())) return std::nullopt;
  double from = 0, to = 1;
  for (const auto& [speed, room] : {std::pair{-line.dx(), line.x1() - box.left()},
                                    {line.dx(), box.right() - line.x1()},
                                    {-line.dy(), line.y1() - box.top()},
                                    {line.dy(), box.bottom() - line.y1()}}) {
    if (speed == 0 && room < 0) return std::nullopt;
    if (speed < 0) from = std::max(from, room / speed);
    if (speed > 0) to = std::min(to, room / speed);
  }
  if (from > to) return std::nullopt;
  return QLineF(from > 0 ? line.pointAt(from) : line.p1(), to < 1 ? line.pointAt(to) : line.p2());
}

std::vector<QLineF> strokesOf(std::span<const QPointF> line, const QRectF& box, bool dashed, double cap) {
  constexpr double dash = 6, period = 10;
  std::vector<QLineF> strokes;
  double travelled = 0;
  for (std::size_t i = 1; i < line.size(); ++i) {
    const QLineF part = partWithin({line[i - 1], line[i]}, box).value_or(QLineF());
    const double length = part.length(), start = std::exchange(travelled, travelled + length);
    if (!dashed && length > 0) strokes.push_back(part);
    for (int k = static_cast<int>(start / period); dashed && k * period < travelled; ++k)
      if (const double from = std::max(k * period + cap - start, 0.0),
          to = std::min(k * period + dash - cap - start, length);
          from < to)
        strokes.emplace_back(part.pointAt(from / length), part.pointAt(to / length));
  }
  return strokes;
}

QString csvText(const Plot& plot) {
  struct Column {
    const Series* series;
    bool isX;
  };
  std::vector<Column> columns;
  std::vector<std::string> names;
  std::size_t rows = 0;
  for (const Series& series : plot.series) {
    if (columns.empty() || !sameX(*columns.back().series, series)) {
      names.push_back((columns.empty() ? plot.xLabel : plot.xLabel + " of " + series.name).toStdString());
      columns.push_back({&series, true});
    }
    names.push_back((series.name.isEmpty() ? plot.yLabel : series.name).toStdString());
    columns.push_back({&series, false});
    rows = std::max(rows, series.points.size());
  }
  std::string text = csvHeader(names);
  std::vector<double> values(columns.size());
  for (std::size_t row = 0; row < rows; ++row) {
    std::ranges::transform(columns, values.begin(), [row](const Column& column) {
      const auto& points = column.series->points;
      return row >= points.size() ? NAN : column.isX ? points[row].x() : points[row].y();
    });
    appendCsvRow(text, values);
  }
  return toQt(text);
}

}  // namespace savflow
