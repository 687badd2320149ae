#pragma once

#include "solver/case/case.hpp"
#include "solver/mesh/mesh.hpp"
#include "ui/common/theme.hpp"
#include "ui/render/layer.hpp"

namespace savflow {

/// The walls that an axisymmetric mesh sweeps, and a circle wherever a boundary ends or has a corner.
Layers revolvedSurfaces(const Case& setup, const Mesh& mesh, const Theme& theme);

}  // namespace savflow
