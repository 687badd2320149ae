#pragma once

#include <array>
#include <vector>

#include "solver/mesh/mesh.hpp"

namespace savflow {

/// The mesh's nodes on a patch, each once, in rising order.
std::vector<int> patchNodes(const Mesh& mesh, const Patch& patch);

/// Each node of the patch, and its image. Throws InputError unless the partner is a shifted copy, node for
/// node.
std::vector<std::array<int, 2>> periodicNodePairs(const Mesh& mesh, const Patch& patch, const Patch& partner);

}  // namespace savflow
