#pragma once

#include <cstddef>

// What is refused as too large. docs/files.md states these.
namespace savflow {

constexpr int maxMeshCells = 20'000'000;  ///< Of a file or a grid, after splitting.
constexpr int maxDrawnCells = 5'000'000;  ///< Of a mesh that Gmsh is asked to make.
constexpr std::size_t maxMeshFileBytes = std::size_t{2} << 30;
constexpr int maxOutlinePoints = 10'000;  ///< Of a polygon or an airfoil.

}  // namespace savflow
