#pragma once

#include <set>
#include <string>
#include "solver/mesh/mesh.hpp"

namespace savflow {

/// Pushes the cells of a 2D mesh back from these patches, and fills the gap with layers that double in
/// thickness. They thin out to nothing at a wall's ends and sharp corners.
Mesh withWallLayers(const Mesh& mesh, const std::set<std::string>& walls, int layers);

}  // namespace savflow
