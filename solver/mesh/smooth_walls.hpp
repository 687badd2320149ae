#pragma once

#include <map>
#include "solver/mesh/mesh.hpp"

namespace savflow {

/// Straight sides that turn a little at both ends, and the same way, stand for a curve. This is how far their
/// middle nodes are from it.
std::map<int, Point> offsetsToSmoothWalls(const Mesh& mesh);

/// Moves them there, as far as the cells stay sound. Returns whether there were any.
bool smoothWalls(Mesh& mesh);

}  // namespace savflow
