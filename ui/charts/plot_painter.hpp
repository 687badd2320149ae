#pragma once

#include <QRectF>
#include <set>

#include "ui/charts/plot.hpp"
#include "ui/common/numbers.hpp"
#include "ui/common/theme.hpp"

class QPainter;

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
};

/// How the user looks at a plot.
struct PlotView {
  std::optional<Range> zoom;  ///< Values of x.
  std::set<QString> hidden;   ///< Names of series.
};

/// Where the parts of a painted plot lie.
struct PlotLayout {
  QRectF frame;
  Axis x, y;
  std::vector<std::pair<QRectF, QString>> legend;
};

QColor seriesColour(const Plot& plot, std::size_t series, const Theme& theme);

/// By QPainter, since Qt Charts is slower (docs/performance.md).
PlotLayout paintPlot(QPainter& painter, const QRectF& room, const Plot& plot, const PlotView& view,
                     const Theme& theme);

}  // namespace savflow
