#pragma once

#include <QLineF>
#include <QRectF>
#include <QString>
#include <optional>
#include <span>
#include <vector>

namespace savflow {

struct Series {
  QString name;                 ///< Plain text. An empty name stays out of the legend.
  std::vector<QPointF> points;  ///< A point that is not finite leaves a gap.
  int colour = -1;              ///< Index into the charts' colours; by default the series' own.
  bool markers = false;
  bool dashed = false;
  bool faint = false;  ///< Lies under the others, as a kept run does.
  bool joined = true;  ///< Off for a cloud of markers.
  enum class Symbol { Dot, Ring, Square, Triangle };
  Symbol symbol = Symbol::Dot;
  int markerCount = 0;  ///< About so many points get a marker, or all.
  bool band = false;    ///< Wide and pale, so that it shows beside a curve that lies on it.
};

/// A labelled line across a plot.
struct Mark {
  double at = 0;
  QString label;
};

/// All that a chart shows.
struct Plot {
  QString xLabel, yLabel;
  bool logX = false, logY = false;
  bool wholeX = false;  ///< x counts something, so its ticks are whole numbers.
  std::vector<Series> series;
  std::vector<Mark> marks;     ///< At values of x.
  std::vector<Mark> levels;    ///< At values of y, such as published ones.
  std::vector<double> slopes;  ///< Orders of reference lines on a log-log plot.
  /// The range of y ignores points before this x, so that a start-up spike does not flatten the rest.
  double scaleFrom = -1e300;
  double leastSpanY = 0;         ///< Keeps round-off from filling the plot.
  QString placeholder;           ///< Shown while there are no points.
  QString readout;               ///< Present values, beside the legend.
  std::optional<double> cursor;  ///< The x that is on show elsewhere.
};

/// Of each run of points within one strip of x, `width` wide, keeps the first, the lowest, the highest and
/// the last, which draw the same picture. Gaps stay.
std::vector<QPointF> thinned(std::span<const QPointF> points, double width);

/// By Liang and Barsky's clipping.
std::optional<QLineF> partWithin(const QLineF& line, const QRectF& box);
/// The parts of a line within a box, all in pixels. Dashes leave room for a `cap` at each end.
std::vector<QLineF> strokesOf(std::span<const QPointF> line, const QRectF& box, bool dashed, double cap);

/// Series with the same x share its column.
QString csvText(const Plot& plot);

}  // namespace savflow
