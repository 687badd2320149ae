#pragma once

#include <functional>
#include <vector>
#include "solver/mesh/mesh.hpp"

namespace savflow {

/// For each node of a mesh, the one that stands for it and its periodic images.
using NodeImages = std::function<std::vector<int>(const Mesh&)>;

/// Halves edges until the cells at each vertex are about `factors` times as large as they were. A cell's
/// longest edge goes first, which keeps its shape. Curved cells and patches stay as they are.
Mesh splitCells(Mesh mesh, const std::vector<double>& factors, const NodeImages& images);

}  // namespace savflow
