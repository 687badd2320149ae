#pragma once

#include "solver/shapes/drawing.hpp"
#include "solver/shapes/mesher.hpp"

namespace savflow {

/// A checked drawing with all its cell sizes settled, in the case's own units.
struct MeshPlan {
  MesherJob job;
  Bounds box;  ///< Of the fluid
};

/// Throws InputError where there is no sound drawing, or where its cells would be too small or too many.
MeshPlan planMesh(const Case& setup, const Progress& progress);

}  // namespace savflow
