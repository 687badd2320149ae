#include "ui/charts/plot_painter.hpp"

#include <QPainter>
#include <algorithm>

#include "ui/common/numbers.hpp"
#include "ui/common/theme.hpp"

namespace savflow {
namespace {

struct Tick {
  double value;
  QString label;
};

struct Extent {
  double low = HUGE_VAL, high = -HUGE_VAL;
  void add(double value) {
    if (!(std::abs(value) < 1e300)) return;
    low = std::min(low, value);
    high = std::max(high, value);
  }
  bool empty() const { return low > high; }

  /// With `margin` of the span on either side.
  Range range(double leastSpan, double margin) const {
    const double middle = (low + high) / 2, size = std::abs(middle);
    double span = std::max({high - low, leastSpan, 1e-11 * size});
    if (high == low && leastSpan == 0) span = size > 0 ? 0.2 * size : 1;
    return {middle - (0.5 + margin) * span, middle + (0.5 + margin) * span};
  }
};

/// False if there is nothing to show.
bool findRanges(const Plot& plot, const PlotView& view, Axis& x, Axis& y) {
  Extent xs, ys, early;
  bool markers = false;
  for (const Series& series : plot.series) {
    if (view.hidden.contains(series.name)) continue;
    markers = markers || series.markers;
    for (const QPointF& point : series.points) {
      const double height = y.scaled(point.y());
      if (!std::isfinite(height)) continue;
      xs.add(x.scaled(point.x()));
      if (!view.zoom)
        (point.x() >= plot.scaleFrom ? ys : early).add(height);
      else
        (point.x() >= view.zoom->low && point.x() <= view.zoom->high ? ys : early).add(height);
    }
  }
  if (ys.empty()) ys = early;
  if (xs.empty() || ys.empty()) return false;
  const double reach = std::max(ys.high - ys.low, plot.leastSpanY);
  for (const Mark& level : plot.levels)
    if (const double at = y.scaled(level.at); at > ys.low - reach && at < ys.high + reach) ys.add(at);
  x.range = xs.range(plot.logX ? 0.3 : 0, markers ? 0.06 : 0);
  if (view.zoom) x.range = {x.scaled(view.zoom->low), x.scaled(view.zoom->high)};
  y.range = ys.range(plot.logY ? 1 : plot.leastSpanY, 0.07);
  return true;
}

std::vector<Tick> ticksOf(const Axis& axis, double pixelsApart, bool whole = false) {
  const auto [low, high] = axis.range;
  const double least =
      std::max((high - low) * pixelsApart / std::max(std::abs(axis.to - axis.from), 1.0), whole ? 1.0 : 0.0);
  std::vector<Tick> found;
  if (!axis.logarithmic) {
    for (const double value : ticks(low, high, least))
      found.push_back({value, tickText(value, roundStep(least))});
    return found;
  }
  if (high - low < 2.5 && least < 0.5) {
    for (int decade = static_cast<int>(std::floor(low)); decade <= high; ++decade)
      for (const double factor : {1, 2, 5})
        if (const double value = factor * std::pow(10.0, decade);
            std::log10(value) >= low && std::log10(value) <= high)
          found.push_back({value, displayNumber(value, 3)});
    return found;
  }
  for (const double exponent : ticks(low, high, std::max(1.0, least)))
    found.push_back({std::pow(10.0, exponent), low < -3.99 || high > 2.99
                                                   ? "1e" + displayNumber(exponent)
                                                   : displayNumber(std::pow(10.0, exponent), 3)});
  return found;
}

QPen penOf(const Plot& plot, std::size_t index, const Theme& theme) {
  const Series& series = plot.series[index];
  QColor colour = seriesColour(plot, index, theme);
  const auto faded = [](int own, int background) { return (own + background) / 2; };
  if (series.faint)
    colour.setRgb(faded(colour.red(), theme.background.red()),
                  faded(colour.green(), theme.background.green()),
                  faded(colour.blue(), theme.background.blue()));
  return {colour, series.faint ? 3 : 1.7, Qt::SolidLine, series.faint ? Qt::RoundCap : Qt::SquareCap};
}

/// Liang and Barsky's clipping. Qt's SVG writer ignores a clip rectangle.
void drawWithin(QPainter& painter, const QLineF& line, const QRectF& frame) {
  double from = 0, to = 1;
  for (const auto& [speed, room] : {std::pair{-line.dx(), line.x1() - frame.left()},
                                    {line.dx(), frame.right() - line.x1()},
                                    {-line.dy(), line.y1() - frame.top()},
                                    {line.dy(), frame.bottom() - line.y1()}}) {
    if (speed == 0 && room < -0.5) return;
    if (speed < 0) from = std::max(from, room / speed);
    if (speed > 0) to = std::min(to, room / speed);
  }
  if (from <= to) painter.drawLine(line.pointAt(from), line.pointAt(to));
}

void paintMarker(QPainter& painter, QPointF at, Series::Symbol symbol, const QColor& colour,
                 double dotRadius) {
  const bool dot = symbol == Series::Symbol::Dot;
  painter.setPen(dot ? QPen(Qt::NoPen) : QPen(colour, 1.4));
  painter.setBrush(dot ? QBrush(colour) : QBrush());
  if (symbol == Series::Symbol::Square)
    return painter.drawRect(QRectF(at - QPointF(5.5, 5.5), QSizeF(11, 11)));
  if (symbol == Series::Symbol::Triangle)
    return painter.drawPolygon(QPolygonF{at + QPointF(0, -7.5), at + QPointF(7, 5), at + QPointF(-7, 5)});
  painter.drawEllipse(at, dot ? dotRadius : 4.8, dot ? dotRadius : 4.8);
}

/// Segment by segment, which is six times faster than a wide, smooth polyline.  Dashes run on across
/// segments.
void strokeLine(QPainter& painter, const std::vector<QPointF>& pixels, bool dashed, const QRectF& frame) {
  constexpr double dash = 6;
  double travelled = 0;
  for (std::size_t i = 1; i < pixels.size(); ++i) {
    const QLineF line(pixels[i - 1], pixels[i]);
    const double length = line.length();
    if (!std::isfinite(length)) continue;
    if (!dashed || length > 1e4) {
      drawWithin(painter, line, frame);
      continue;
    }
    for (int piece = static_cast<int>(travelled / (2 * dash)); piece * 2 * dash < travelled + length;
         ++piece) {
      const double start = std::max(piece * 2 * dash - travelled, 0.0);
      const double end = std::min(piece * 2 * dash + dash - 1 - travelled, length);
      if (end > start) drawWithin(painter, {line.pointAt(start / length), line.pointAt(end / length)}, frame);
    }
    travelled = std::fmod(travelled + length, 2 * dash);
  }
}

void paintSeries(QPainter& painter, const Series& series, const PlotLayout& layout, const QPen& pen) {
  std::vector<QPointF> pixels;
  pixels.reserve(series.points.size());
  const auto near = [](double pixel) { return std::isfinite(pixel) ? std::clamp(pixel, -1e5, 1e5) : NAN; };
  for (const QPointF& point : series.points)
    pixels.emplace_back(near(layout.x.pixel(point.x())), near(layout.y.pixel(point.y())));
  painter.setPen(pen);
  if (series.joined) strokeLine(painter, thinned(pixels, 1), series.dashed, layout.frame);
  if (!series.markers) return;
  if (pixels.size() > 5000) pixels = thinned(pixels, 1);
  // Sparse markers of different symbols take turns, so that curves which coincide all show.
  const std::size_t stride =
      series.markerCount > 0 ? std::max<std::size_t>(pixels.size() / series.markerCount, 1) : 1;
  for (std::size_t i = static_cast<std::size_t>(series.symbol) % 2 * stride / 2; i < pixels.size();
       i += stride)
    if (layout.frame.contains(pixels[i]) && std::isfinite(pixels[i].x() + pixels[i].y()))
      paintMarker(painter, pixels[i], series.symbol, pen.color(), pixels.size() > 100 ? 1.3 : 3.5);
}

/// Returns the height that it took.
double paintLegendRows(QPainter& painter, const QRectF& room, const Plot& plot, const PlotView& view,
                       const Theme& theme, PlotLayout& layout) {
  const QFontMetricsF metrics(painter.font());
  const double line = metrics.height() + 2;
  QPointF at = room.topLeft();
  if (!plot.yLabel.isEmpty()) {
    painter.setPen(theme.faintInk);
    painter.drawText(QRectF(at, QSizeF(room.width(), line)), Qt::AlignVCenter, plot.yLabel);
    at.rx() += metrics.horizontalAdvance(plot.yLabel) + 22;
  }
  for (std::size_t i = 0; i < plot.series.size(); ++i) {
    const Series& series = plot.series[i];
    if (series.name.isEmpty()) continue;
    const QString name = metrics.elidedText(series.name, Qt::ElideMiddle, room.width() - 30);
    const double width = metrics.horizontalAdvance(name) + 24;
    if (at.x() + width > room.right()) {
      if (at.y() + 2 * line > room.top() + room.height() / 3) break;
      at = {room.left(), at.y() + line};
    }
    const QRectF entry(at, QSizeF(width, line));
    painter.setOpacity(view.hidden.contains(series.name) ? 0.35 : 1);
    painter.setPen(penOf(plot, i, theme));
    if (series.joined)
      strokeLine(painter, {{at.x(), entry.center().y()}, {at.x() + 17, entry.center().y()}}, series.dashed,
                 entry);
    if (series.markers)
      paintMarker(painter, {at.x() + 8.5, entry.center().y()}, series.symbol, painter.pen().color(), 3.5);
    painter.setPen(theme.ink);
    painter.drawText(entry.adjusted(23, 0, 2, 0), Qt::AlignVCenter, name);
    painter.setOpacity(1);
    layout.legend.emplace_back(entry, series.name);
    at.rx() += width + 14;
  }
  return at.y() + line - room.top();
}

void paintAxes(QPainter& painter, const QRectF& room, const Plot& plot, const Theme& theme,
               PlotLayout& layout) {
  const QFontMetricsF metrics(painter.font());
  const double line = metrics.height();
  QRectF& frame = layout.frame;
  // In a low chart the x label shares the ticks' row.
  const bool low = room.height() < 16 * line;
  frame = room.adjusted(0, 3, low ? -metrics.horizontalAdvance(plot.xLabel) - 12 : -12,
                        low ? -line - 3 : -2 * line - 6);
  layout.y.from = frame.bottom();
  layout.y.to = frame.top();
  const std::vector<Tick> levels = ticksOf(layout.y, 1.45 * line);
  double margin = metrics.horizontalAdvance("0.000");
  for (const Tick& tick : levels) margin = std::max(margin, metrics.horizontalAdvance(tick.label));
  frame.setLeft(room.left() + margin + 8);
  layout.x.from = frame.left();
  layout.x.to = frame.right();

  const auto rule = [&](QPointF from, QPointF to, const QColor& colour) {
    painter.fillRect(QRect(from.toPoint(), to.toPoint()), colour);
    painter.setPen(theme.faintInk);
  };
  for (const Tick& tick : levels) {
    const double y = layout.y.pixel(tick.value);
    rule({frame.left(), y - 0.5}, {frame.right(), y - 0.5}, theme.grid);
    painter.drawText(QRectF(room.left(), y - line / 2, margin + 2, line), Qt::AlignRight, tick.label);
  }
  for (const Tick& tick : ticksOf(layout.x, 4.2 * line, plot.wholeX)) {
    const double x = layout.x.pixel(tick.value);
    rule({x - 0.5, frame.top()}, {x - 0.5, frame.bottom()}, theme.grid);
    if (!low || x + metrics.horizontalAdvance(tick.label) / 2 < frame.right() + 6)
      painter.drawText(QRectF(x - 60, frame.bottom() + 3, 120, line), Qt::AlignHCenter, tick.label);
  }
  rule(frame.bottomLeft(), frame.bottomRight(), theme.faintInk);
  if (low)
    painter.drawText(QRectF(room.left(), frame.bottom() + 3, room.width(), line), Qt::AlignRight,
                     plot.xLabel);
  else
    painter.drawText(QRectF(frame.left(), room.bottom() - line, frame.width(), line), Qt::AlignHCenter,
                     plot.xLabel);
}

/// Each from a little below the lowest point at the right end of the data.
void paintSlopes(QPainter& painter, const Plot& plot, const PlotLayout& layout, const Theme& theme) {
  std::optional<QPointF> anchor;
  for (const Series& series : plot.series)
    for (const QPointF& p : series.points)
      if (p.x() > 0 && p.y() > 0 &&
          (!anchor || std::pair(p.x(), -p.y()) > std::pair(anchor->x(), -anchor->y())))
        anchor = p;
  if (!anchor) return;
  const QPointF start(layout.x.pixel(anchor->x()), layout.y.pixel(anchor->y()) + 14);
  for (const double slope : plot.slopes) {
    const double x = layout.x.value(layout.frame.left() + 0.06 * layout.frame.width());
    QLineF line(start,
                {layout.x.pixel(x), layout.y.pixel(anchor->y() * std::pow(x / anchor->x(), slope)) + 14});
    if (line.y2() > layout.frame.bottom() - 4 && line.dy() > 0)
      line.setP2(line.pointAt(std::max(0.0, (layout.frame.bottom() - 4 - line.y1()) / line.dy())));
    painter.setPen(QPen(theme.faintInk, 1, Qt::DashLine));
    drawWithin(painter, line, layout.frame);
    const QString label = "slope " + displayNumber(slope);
    const QRectF box(line.pointAt(0.7) + QPointF(6, 1), painter.fontMetrics().size(0, label));
    painter.fillRect(box, withAlpha(theme.background, 230));
    painter.drawText(box, Qt::AlignCenter, label);
  }
}

void paintLevels(QPainter& painter, const Plot& plot, const PlotLayout& layout, const Theme& theme) {
  const QRectF& frame = layout.frame;
  const double line = painter.fontMetrics().height();
  painter.setPen(QPen(theme.faintInk, 1, Qt::DashLine));
  for (const Mark& level : plot.levels)
    if (const double y = layout.y.pixel(level.at); y >= frame.top() && y <= frame.bottom()) {
      painter.drawLine(QPointF(frame.left(), y), QPointF(frame.right(), y));
      // Where it has to go below, it leaves room for a curve that runs just under its level.
      const double top = y - line >= frame.top() ? y - line : y + 0.8 * line;
      painter.drawText(QRectF(frame.left() + 0.1 * frame.width(), top, frame.width(), line), level.label);
    }
}

void paintMarks(QPainter& painter, const Plot& plot, const PlotLayout& layout, const Theme& theme) {
  const QRectF& frame = layout.frame;
  const QFontMetricsF metrics(painter.font());
  std::vector<QRectF> taken;
  const auto label = [&](QPointF corner, const QString& text) {
    QRectF box(corner, QSizeF(metrics.horizontalAdvance(text) + 6, metrics.height()));
    box.moveRight(std::min(box.right(), frame.right()));
    box.moveTop(std::max(box.top(), frame.top()));
    while (std::ranges::any_of(taken, [&](const QRectF& other) { return other.intersects(box); }))
      box.translate(0, box.height() + 0.5);
    if (box.bottom() > frame.bottom()) return;
    taken.push_back(box);
    painter.fillRect(box, withAlpha(theme.background, 205));
    painter.drawText(box, Qt::AlignCenter, text);
  };
  painter.setPen(QPen(theme.faintInk, 1, Qt::DashLine));
  for (auto mark = plot.marks.rbegin(); mark != plot.marks.rend(); ++mark)
    if (const double x = layout.x.pixel(mark->at); x >= frame.left() && x <= frame.right()) {
      painter.drawLine(QPointF(x, frame.top()), QPointF(x, frame.bottom()));
      label({x + 2, frame.top()}, mark->label);
    }
  if (!plot.cursor) return;
  painter.setPen(QPen(theme.accent, 1.5));
  const double x = layout.x.pixel(*plot.cursor);
  if (x >= frame.left() && x <= frame.right())
    painter.drawLine(QPointF(x, frame.top()), QPointF(x, frame.bottom()));
}

}  // namespace

QColor seriesColour(const Plot& plot, std::size_t series, const Theme& theme) {
  constexpr std::array<QRgb, 9> onLight{0x1569c7, 0xe8590c, 0x18945a, 0xc2298a, 0x7048e8,
                                        0x0c8599, 0xb08800, 0x8c564b, 0x495057};
  constexpr std::array<QRgb, 9> onDark{0x5aaefc, 0xff9350, 0x4fd693, 0xf783c4, 0xb197fc,
                                       0x3bc9db, 0xf0cf45, 0xcf9d8f, 0xced4da};
  const int own = plot.series[series].colour;
  return (theme.dark ? onDark : onLight)[(own < 0 ? series : static_cast<std::size_t>(own)) % onLight.size()];
}

PlotLayout paintPlot(QPainter& painter, const QRectF& room, const Plot& plot, const PlotView& view,
                     const Theme& theme) {
  painter.save();
  painter.fillRect(room, theme.background);
  painter.setRenderHint(QPainter::Antialiasing);
  QRectF rest = room.adjusted(8, 3, -8, -3);
  PlotLayout layout{.x = {plot.logX}, .y = {plot.logY}};
  const bool hasPoints = findRanges(plot, view, layout.x, layout.y);
  if (hasPoints || !view.hidden.empty())
    rest.setTop(rest.top() + paintLegendRows(painter, rest, plot, view, theme, layout));
  if (hasPoints) {
    paintAxes(painter, rest, plot, theme, layout);
    painter.setClipRect(layout.frame.adjusted(0, -1, 1, 0));
    for (const bool faint : {true, false})
      for (std::size_t i = 0; i < plot.series.size(); ++i)
        if (plot.series[i].faint == faint && !view.hidden.contains(plot.series[i].name))
          paintSeries(painter, plot.series[i], layout, penOf(plot, i, theme));
    if (plot.logX && plot.logY) paintSlopes(painter, plot, layout, theme);
    paintLevels(painter, plot, layout, theme);
    paintMarks(painter, plot, layout, theme);
  } else {
    painter.setPen(theme.faintInk);
    painter.drawText(rest, Qt::AlignCenter | Qt::TextWordWrap, plot.placeholder);
  }
  painter.restore();
  return layout;
}

}  // namespace savflow
