#pragma once

#include <string_view>
#include <vector>

#include "solver/mesh/raw_mesh.hpp"

namespace savflow {

/// An STL surface that is closed, with its triangles facing out.
struct ClosedSurface {
  RawMesh triangles;
  std::vector<std::vector<int>> faces;  ///< The triangles between sharp edges.
};

/// Throws InputError, with the place, at a hole.
ClosedSurface readClosedSurface(std::string_view stl);

/// Times the triangle's area.
Point triangleNormal(const RawMesh& raw, const RawElement& triangle);

double enclosedVolume(const RawMesh& raw);

}  // namespace savflow
