#pragma once

#include <algorithm>
#include <set>

#include "ui/charts/plot.hpp"
#include "ui/common/numbers.hpp"

namespace savflow {

/// Maps values onto pixels. On a logarithmic axis `range` holds exponents.
struct Axis {
  bool logarithmic = false;
  Range range;
  double from = 0, to = 1;  ///< The pixels of the range's ends.

  double scaled(double value) const { return logarithmic ? std::log10(value) : value; }
  double pixel(double value) const {
    return from + (scaled(value) - range.low) / (range.high - range.low) * (to - from);
  }
  double value(double pixel) const {
    const double at = std::lerp(range.low, range.high, (pixel - from) / (to - from));
    return logarithmic ? std::pow(10.0, at) : at;
  }
  /// Scaled, and near enough to the range for single precision.
  double bounded(double value) const {
    const double at = scaled(value), far = 1e6 * (range.high - range.low);
    return std::isfinite(at) ? std::clamp(at, range.low - far, range.high + far) : NAN;
  }
};

/// How the user looks at a plot.
struct PlotView {
  std::optional<Range> zoom;  ///< Values of x.
  std::set<QString> hidden;   ///< Names of series.
};

/// False if there is nothing to show.
bool findRanges(const Plot& plot, const PlotView& view, Axis& x, Axis& y);

struct Tick {
  double value;
  QString label;
};
std::vector<Tick> ticksOf(const Axis& axis, double pixelsApart, bool whole = false);

}  // namespace savflow
