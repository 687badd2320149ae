#pragma once

#include "solver/mesh/mesh.hpp"

namespace savflow {

/// The mesh as the half plane of a body of revolution about x. Nodes that lie on the axis to round-off are
/// put on it, and a patch that lies there only in part gives that part to the patch "axis". Throws
/// InputError.
Mesh revolved(Mesh mesh);

bool liesOnAxis(const Mesh& mesh, const Patch& patch);

/// The point of the mesh that stands for this one, which may lie below the axis.
inline Point inHalfPlane(const Mesh& mesh, const Point& point) {
  return mesh.axisymmetric ? Point{point[0], std::abs(point[1]), point[2]} : point;
}

}  // namespace savflow
