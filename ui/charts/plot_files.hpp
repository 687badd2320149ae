#pragma once

#include <QImage>

#include "ui/charts/plot_axes.hpp"
#include "ui/common/figure_size.hpp"

namespace savflow {

/// A chart of one moment, to take away, dark on white. Its functions wait for the drawing thread (see
/// prepareToWaitForDrawing()), and throw std::runtime_error.
struct ChartCopy {
  Plot plot;
  PlotView view;

  QImage image(const FigureSize& size) const;
  /// As CSV, PDF or SVG if the name ends so, and else as PNG.
  void save(const QString& file, const FigureSize& size = figurePresets[0].size) const;
};

inline const QString plotFileFilter = "PNG pictures (*.png);;PDF figures (*.pdf);;SVG figures (*.svg)";

}  // namespace savflow
