#pragma once

#include "ui/render/layer.hpp"
#include "ui/render/velocity_field.hpp"

namespace savflow {

/// Line-integral convolution (Cabral and Leedom), which Debian's VTK lacks: noise, averaged along a 2D flow,
/// that lightens and darkens `surface` within `region`. The noise has grains `grain` wide, each of
/// `texelsPerGrain`.
Layer flowTexture(vtkPolyData* surface, const VelocityField& velocity, const Bounds& region, double grain,
                  double texelsPerGrain);

}  // namespace savflow
