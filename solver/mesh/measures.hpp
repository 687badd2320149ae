#pragma once

#include "solver/mesh/mesh.hpp"

// Sizes and shapes of a mesh, curved cells included.
namespace savflow {

struct Bounds {
  Point min{}, max{};
};
Bounds bounds(const Mesh& mesh);

/// Area or volume.
double measure(const Mesh& mesh);
double cellMeasure(const Mesh& mesh, int cell);
/// Length or area.
double measure(const Mesh& mesh, const Patch& patch);
Point centroid(const Mesh& mesh, const Patch& patch);

struct MeshQuality {
  double worstShape = 1;  ///< 1 for an equilateral cell, 0 for a flat one.
  Point worstAt{};
  double smallestHeight = 0;  ///< What limits the time step.
};
MeshQuality quality(const Mesh& mesh);

}  // namespace savflow
