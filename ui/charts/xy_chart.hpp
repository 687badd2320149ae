#pragma once

#include <vtkChartXY.h>

#include "ui/charts/plot_scene.hpp"

namespace savflow {

/// With its curves, axes, legend and marks, for the devices of plot_scene.cpp.
vtkSmartPointer<vtkChartXY> makeChart(const PlotScene& scene, const PlotLayout& layout);

}  // namespace savflow
