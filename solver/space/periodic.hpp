#pragma once

#include <vector>

#include "solver/case/case.hpp"
#include "solver/mesh/mesh.hpp"

namespace savflow {

/// For each node of the mesh, the one node that stands for it and for all its periodic images.
/// Throws InputError unless each periodic patch is a translated copy of its partner, node for node.
std::vector<int> periodicRepresentatives(const Mesh& mesh, const std::vector<Boundary>& conditions);

}  // namespace savflow
