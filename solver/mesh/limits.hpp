#pragma once

#include <cstddef>

// What is refused as too large. docs/files.md states these.
namespace savflow {

constexpr int maxMeshCells = 20'000'000;  ///< Of a file or a grid, after splitting.
constexpr int maxDrawnCells = 5'000'000;  ///< Of a mesh that Gmsh is asked to make.
constexpr std::size_t maxMeshFileBytes = std::size_t{2} << 30;
constexpr int maxOutlinePoints = 10'000;      ///< Of a polygon or an airfoil.
constexpr int maxDrawingCurves = 200'000;     ///< Of a flat drawing, with its blocks written out.
constexpr int maxDrawingPoints = 15'000'000;  ///< Along those curves.
constexpr int maxNesting = 32;                ///< Of blocks in a drawing.
constexpr int maxSurfaceTriangles = 3'000'000;

/// After this time a library is taken to hang on a file. Solids take far longer to read than meshes.
constexpr unsigned readingSeconds(std::size_t bytes, bool solid) {
  return static_cast<unsigned>(solid ? 30 + bytes / 100'000 : 10 + bytes / 500'000);
}

}  // namespace savflow
