#pragma once

#include <QFont>

#include "ui/charts/plot_axes.hpp"
#include "ui/common/theme.hpp"
#include "ui/render/render_window.hpp"

// A plot as a vtkChartXY. For the drawing thread.
namespace savflow {

/// All that decides a chart's picture.
struct PlotScene {
  Plot plot;
  PlotView view;
  QSize pixels;
  double pixelRatio = 1;
  QFont font;
  Theme theme{false};
};

/// The picture, and where its parts lie in logical pixels.
struct DrawnPlot {
  QImage image;
  QRectF frame;  ///< Empty if there are no points.
  Axis x, y;
  std::vector<std::pair<QRectF, QString>> legend;
  qint64 milliseconds = 0;  ///< What it took.
};

/// Makes the window if there is none yet. Throws std::runtime_error without OpenGL.
DrawnPlot drawPlot(vtkSmartPointer<RenderWindow>& window, const PlotScene& scene);
/// The same drawing on a page of a PDF or SVG file, which needs no OpenGL.
void drawPlot(QPaintDevice& page, const PlotScene& scene);

QColor seriesColour(const Plot& plot, std::size_t series, const Theme& theme);

}  // namespace savflow
