#pragma once

#include <QPointF>
#include <QString>
#include <vector>

namespace savflow {

struct Series {
  QString name;                 ///< Plain text. An empty name stays out of the legend.
  std::vector<QPointF> points;  ///< A point that is not finite leaves a gap.
  int colour = -1;              ///< Index into the charts' colours; by default the series' own.
  bool markers = false;
  bool dashed = false;
  bool faint = false;  ///< Lies under the others, as a pinned run does.
};

/// A labelled line across a plot.
struct Mark {
  double at = 0;
  QString label;
};

/// All that a chart shows.
struct Plot {
  QString title, xLabel, yLabel;
  bool logX = false, logY = false;
  std::vector<Series> series;
  std::vector<Mark> marks;     ///< At values of x.
  std::vector<Mark> levels;    ///< At values of y, such as published ones.
  std::vector<double> slopes;  ///< Orders of reference lines on a log-log plot.
  /// The range of y ignores points before this x, so that a start-up spike does not flatten the rest.
  double scaleFrom = -1e300;
  double leastSpanY = 0;  ///< Keeps round-off from filling the plot.
  QString placeholder;    ///< Shown while there are no points.
};

}  // namespace savflow
