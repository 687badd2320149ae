#pragma once

#include <QFontMetricsF>
#include <QLineF>
#include <QRectF>
#include <set>

#include "ui/charts/plot.hpp"
#include "ui/common/numbers.hpp"
#include "ui/common/theme.hpp"

namespace savflow {

/// Maps values onto pixels. On a logarithmic axis `range` holds exponents.
struct Axis {
  struct Tick {
    double value;
    QString label;
  };

  bool logarithmic = false;
  Range range;
  double from = 0, to = 1;  ///< The pixels of the range's ends.
  std::vector<Tick> ticks;

  double scaled(double value) const { return logarithmic ? std::log10(value) : value; }
  double pixel(double value) const {
    return from + (scaled(value) - range.low) / (range.high - range.low) * (to - from);
  }
  double scaledAt(double pixel) const {
    return std::lerp(range.low, range.high, (pixel - from) / (to - from));
  }
  double value(double pixel) const { return logarithmic ? std::pow(10.0, scaledAt(pixel)) : scaledAt(pixel); }
};

/// How the user looks at a plot.
struct PlotView {
  std::optional<Range> zoom;  ///< Values of x.
  std::set<QString> hidden;   ///< Names of series.
};

/// Where the parts of a plot lie, in logical pixels from the upper left.
struct PlotLayout {
  enum class Tone { Plain, Strong, Hidden, OnPlate };
  struct Label {
    QRectF box;
    QString text;
    Tone tone = Tone::Plain;
  };

  struct Entry {
    std::size_t series;
    QRectF key, whole;
  };

  QRectF frame;  ///< Empty if there are no points.
  Axis x, y;
  std::vector<Entry> legend;
  std::vector<Label> labels;  ///< All text but the ticks'.
  std::vector<QLineF> rules;  ///< Marks, levels and slopes.
  std::optional<QLineF> cursor;
};

PlotLayout layOut(const Plot& plot, const PlotView& view, QSize room, const QFontMetricsF& metrics);

/// A series in the axes' scaled values: its line, thinned and cut to the frame, and its markers within that.
std::vector<QPointF> curveIn(const PlotLayout& layout, const Series& series);
std::vector<QPointF> markersIn(const PlotLayout& layout, const Series& series);

QColor seriesColour(const Plot& plot, std::size_t series, const Theme& theme);

}  // namespace savflow
