#pragma once

#include <QImage>

#include "ui/charts/plot_painter.hpp"
#include "ui/common/figure_size.hpp"

namespace savflow {

// Plots to take away, dark on white.

QImage plotImage(const Plot& plot, const FigureSize& size, const PlotView& view = {});
/// As PDF or SVG if the name ends so, and else as PNG. Throws std::runtime_error.
void savePlot(const Plot& plot, const FigureSize& size, const PlotView& view, const QString& file);

inline const QString plotFileFilter = "PNG pictures (*.png);;PDF figures (*.pdf);;SVG figures (*.svg)";

}  // namespace savflow
