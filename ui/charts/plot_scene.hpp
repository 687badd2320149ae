#pragma once

#include <QByteArray>
#include <QFont>
#include <QImage>
#include <memory>

#include "ui/charts/plot_layout.hpp"
#include "ui/common/theme.hpp"

// A plot as a vtkChartXY, and its pictures. For the drawing thread.
namespace savflow {

/// All that decides a chart's picture.
struct PlotScene {
  std::shared_ptr<const Plot> plot;
  PlotView view;
  QSize pixels;
  double pixelRatio = 1;
  QFont font;
  Theme theme{false};

  QSize room() const {
    return {static_cast<int>(pixels.width() / pixelRatio), static_cast<int>(pixels.height() / pixelRatio)};
  }
  PlotLayout layout() const { return layOut(*plot, view, room(), QFontMetricsF(font)); }
};

/// The VTK window of one chart.
class ChartWindow {
 public:
  ChartWindow();
  ~ChartWindow();
  /// Throws std::runtime_error without OpenGL.
  QImage draw(const PlotScene& scene, const PlotLayout& layout);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

struct PlacedText {
  QString text;
  QPointF baseline;
  QColor ink;
};

/// The same drawing as an SVG file, which needs no OpenGL. Its text goes to `apart` instead, if that is
/// given.
QByteArray svgOf(const PlotScene& scene, int dotsPerInch, std::vector<PlacedText>* apart = nullptr);

}  // namespace savflow
