#include "ui/charts/plot_layout.hpp"

#include <algorithm>

namespace savflow {
namespace {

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

std::vector<Axis::Tick> ticksOf(const Axis& axis, double pixelsApart, bool whole = false) {
  const auto [low, high] = axis.range;
  const double least =
      std::max((high - low) * pixelsApart / std::max(std::abs(axis.to - axis.from), 1.0), whole ? 1.0 : 0.0);
  std::vector<Axis::Tick> found;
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

/// Of a segment, the part within a box, by Liang and Barsky's clipping.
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
  return QLineF(line.pointAt(from), to < 1 ? line.pointAt(to) : line.p2());
}

/// Far points come nearer, so that their differences stay finite.
std::vector<QPointF> pixelsOf(const PlotLayout& layout, const Series& series) {
  const auto near = [](double pixel) { return std::isfinite(pixel) ? std::clamp(pixel, -1e9, 1e9) : NAN; };
  std::vector<QPointF> pixels;
  for (const QPointF& point : series.points)
    pixels.emplace_back(near(layout.x.pixel(point.x())), near(layout.y.pixel(point.y())));
  return pixels;
}

QPointF scaledAt(const PlotLayout& layout, QPointF pixel) {
  return {layout.x.scaledAt(pixel.x()), layout.y.scaledAt(pixel.y())};
}

class Arranger {
 public:
  using enum PlotLayout::Tone;

  Arranger(const Plot& plot, const QFontMetricsF& metrics, PlotLayout& layout)
      : plot_(plot), metrics_(metrics), line_(metrics.height()), layout_(layout), frame_(layout.frame) {}

  /// The y label, the legend and the readout, in rows. Returns the height that they take.
  double heading(const QRectF& room, const PlotView& view) {
    const double row = line_ + 2;
    QPointF at = room.topLeft() + QPointF(0, 1);
    if (!plot_.yLabel.isEmpty()) at.rx() = write(at, plot_.yLabel).right() + 20;
    double right = room.right();
    if (!plot_.readout.isEmpty()) {
      const QString text = metrics_.elidedText(plot_.readout, Qt::ElideRight, room.width());
      if (at.x() + widthOf(text) > right) at = {room.left(), at.y() + row};
      write({right - widthOf(text), at.y()}, text, Strong);
      right -= 30 * std::ceil(widthOf(text) / 30);  // So that the legend holds still while digits change.
    }
    for (std::size_t i = 0; i < plot_.series.size(); ++i) {
      const QString& name = plot_.series[i].name;
      if (name.isEmpty()) continue;
      // Long enough to tell dashes from a solid line, on both sides of a marker too.
      const double key = plot_.series[i].markers && plot_.series[i].joined ? 36 : 26, indent = key + 6;
      const QString text = metrics_.elidedText(name, Qt::ElideMiddle, room.width() - indent);
      if (at.x() + indent + widthOf(text) > right) {
        if (at.y() + row > room.top() + room.height() / 3) break;
        at = {room.left(), at.y() + row};
        right = room.right();
      }
      const QRectF box = write(at + QPointF(indent, 0), text, view.hidden.contains(name) ? Hidden : Strong);
      layout_.legend.push_back({i, {at, QSizeF(key, line_)}, box.adjusted(-indent, -1, 0, 1)});
      at.rx() = box.right() + 14;
    }
    return at.y() + row - 1 - room.top();
  }

  void axes(const QRectF& room) {
    // In a low chart the x label shares the ticks' row.
    const bool low = room.height() < 16 * line_;
    const double name = widthOf(plot_.xLabel);
    frame_ = room.adjusted(0, 3, low ? -name - 12 : -12, low ? -line_ - 3 : -2 * line_ - 6).toRect();
    Axis &x = layout_.x, &y = layout_.y;
    std::tie(y.from, y.to) = std::pair(frame_.bottom(), frame_.top());
    y.ticks = ticksOf(y, 1.45 * line_);
    double margin = widthOf("0.000");
    for (const Axis::Tick& tick : y.ticks) margin = std::max(margin, widthOf(tick.label));
    frame_.setLeft(std::round(room.left() + margin + 8));
    std::tie(x.from, x.to) = std::pair(frame_.left(), frame_.right());
    x.ticks = ticksOf(x, 4.2 * line_, plot_.wholeX);
    for (Axis::Tick& tick : x.ticks)
      if (low && x.pixel(tick.value) + widthOf(tick.label) / 2 >= frame_.right() + 6) tick.label.clear();
    write(low ? QPointF(room.right() - name, frame_.bottom() + 3)
              : QPointF(frame_.center().x() - name / 2, room.bottom() - line_),
          plot_.xLabel);
  }

  /// Each from a little below the lowest point at the right end of the data.
  void slopes() {
    std::optional<QPointF> anchor;
    for (const Series& series : plot_.series)
      for (const QPointF& p : series.points)
        if (p.x() > 0 && p.y() > 0 &&
            (!anchor || std::pair(p.x(), -p.y()) > std::pair(anchor->x(), -anchor->y())))
          anchor = p;
    if (!anchor) return;
    for (const double slope : plot_.slopes) {
      const auto at = [&](double x) {
        return QPointF(layout_.x.pixel(x),
                       layout_.y.pixel(anchor->y() * std::pow(x / anchor->x(), slope)) + 14);
      };
      const auto line =
          partWithin({at(anchor->x()), at(layout_.x.value(frame_.left() + 0.06 * frame_.width()))},
                     frame_.adjusted(0, 0, 0, -4));
      if (!line) continue;
      layout_.rules.push_back(*line);
      write(line->pointAt(0.7) + QPointF(6, 1), "slope " + displayNumber(slope), OnPlate);
    }
  }

  void levels() {
    for (const Mark& level : plot_.levels)
      if (const double y = layout_.y.pixel(level.at); y >= frame_.top() && y <= frame_.bottom()) {
        layout_.rules.emplace_back(frame_.left(), y, frame_.right(), y);
        // Where it has to go below, it leaves room for a curve that runs just under its level.
        write({frame_.left() + 0.1 * frame_.width(), y - line_ >= frame_.top() ? y - line_ : y + 0.8 * line_},
              level.label);
      }
  }

  void marks() {
    const auto upright = [&](double value) {
      const double x = layout_.x.pixel(value);
      return partWithin({x, frame_.top(), x, frame_.bottom()}, frame_);
    };
    std::vector<QRectF> taken;
    for (auto mark = plot_.marks.rbegin(); mark != plot_.marks.rend(); ++mark) {
      const auto line = upright(mark->at);
      if (!line) continue;
      layout_.rules.push_back(*line);
      QRectF box(line->x1() + 2, frame_.top(), widthOf(mark->label) + 6, line_);
      box.moveRight(std::min(box.right(), frame_.right()));
      while (std::ranges::any_of(taken, [&](const QRectF& other) { return other.intersects(box); }))
        box.translate(0, line_ + 0.5);
      if (box.bottom() <= frame_.bottom())
        write(taken.emplace_back(box).topLeft() + QPointF(3, 0), mark->label, OnPlate);
    }
    if (plot_.cursor) layout_.cursor = upright(*plot_.cursor);
  }

  /// In the middle, in as many lines as it needs.
  void placeholder(const QRectF& room) {
    QStringList lines{QString()};
    for (const QString& word : plot_.placeholder.split(' ')) {
      if (!lines.back().isEmpty() && widthOf(lines.back() + word) > room.width()) lines << QString();
      lines.back() += word + ' ';
    }
    for (int i = 0; i < lines.size(); ++i)
      write(room.center() + QPointF(-widthOf(lines[i]) / 2, (i - 0.5 * lines.size()) * line_), lines[i]);
  }

 private:
  double widthOf(const QString& text) const { return metrics_.horizontalAdvance(text); }

  QRectF write(QPointF corner, const QString& text, PlotLayout::Tone tone = Plain) {
    layout_.labels.push_back({{corner, QSizeF(widthOf(text), line_)}, text, tone});
    return layout_.labels.back().box;
  }

  const Plot& plot_;
  const QFontMetricsF& metrics_;
  double line_;
  PlotLayout& layout_;
  QRectF& frame_;
};

}  // namespace

QColor seriesColour(const Plot& plot, std::size_t series, const Theme& theme) {
  constexpr std::array<QRgb, 9> onLight{0x1569c7, 0xe8590c, 0x18945a, 0xc2298a, 0x7048e8,
                                        0x0c8599, 0xb08800, 0x8c564b, 0x495057};
  constexpr std::array<QRgb, 9> onDark{0x5aaefc, 0xff9350, 0x4fd693, 0xf783c4, 0xb197fc,
                                       0x3bc9db, 0xf0cf45, 0xcf9d8f, 0xced4da};
  const int own = plot.series[series].colour;
  return (theme.dark ? onDark : onLight)[(own < 0 ? series : static_cast<std::size_t>(own)) % onLight.size()];
}

PlotLayout layOut(const Plot& plot, const PlotView& view, QSize room, const QFontMetricsF& metrics) {
  PlotLayout layout{.x = {plot.logX}, .y = {plot.logY}};
  Arranger arranger(plot, metrics, layout);
  QRectF rest = QRectF({0, 0}, room).adjusted(8, 3, -8, -3);
  const bool hasPoints = findRanges(plot, view, layout.x, layout.y);
  if (hasPoints || !view.hidden.empty()) rest.setTop(rest.top() + arranger.heading(rest, view));
  if (hasPoints) {
    arranger.axes(rest);
    if (plot.logX && plot.logY) arranger.slopes();
    arranger.levels();
    arranger.marks();
  } else {
    arranger.placeholder(rest);
  }
  return layout;
}

std::vector<QPointF> curveIn(const PlotLayout& layout, const Series& series) {
  const std::vector<QPointF> pixels = thinned(pixelsOf(layout, series), 1);
  std::vector<QPointF> curve;
  std::optional<QPointF> pen;
  for (std::size_t i = 1; i < pixels.size(); ++i) {
    const auto part = partWithin({pixels[i - 1], pixels[i]}, layout.frame.adjusted(-0.01, 0, 0.01, 0));
    if (!part) continue;
    if (pen != part->p1()) curve.insert(curve.end(), {{NAN, NAN}, scaledAt(layout, part->p1())});
    curve.push_back(scaledAt(layout, pen.emplace(part->p2())));
  }
  return curve;
}

std::vector<QPointF> markersIn(const PlotLayout& layout, const Series& series) {
  std::vector<QPointF> pixels = pixelsOf(layout, series), markers;
  if (pixels.size() > 5000) pixels = thinned(pixels, 1);
  // Sparse markers of different symbols take turns, so that curves which coincide all show.
  const std::size_t stride =
      series.markerCount > 0 ? std::max<std::size_t>(pixels.size() / series.markerCount, 1) : 1;
  for (std::size_t i = static_cast<std::size_t>(series.symbol) % 2 * stride / 2; i < pixels.size();
       i += stride)
    if (std::isfinite(pixels[i].x() + pixels[i].y()) && layout.frame.contains(pixels[i]))
      markers.push_back(scaledAt(layout, pixels[i]));
  return markers;
}

}  // namespace savflow
