#include "ui/charts/plot_axes.hpp"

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

}  // namespace

bool findRanges(const Plot& plot, const PlotView& view, Axis& x, Axis& y) {
  x.logarithmic = plot.logX;
  y.logarithmic = plot.logY;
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

std::vector<Tick> ticksOf(const Axis& axis, double pixelsApart, bool whole) {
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

}  // namespace savflow
