#pragma once

#include "solver/case/case_file.hpp"
#include "solver/case/gallery.hpp"
#include "solver/import/build_mesh.hpp"
#include "solver/output/vtu.hpp"

namespace savflow::test {

/// A rigid rotation about z, whose vorticity is 2, on a tiny grid of side 2 pi.
inline Snapshot sampleFlow(int dimension) {
  const Case setup =
      withOverrides(galleryCase(dimension == 2 ? "taylor-green" : "taylor-green-3d"), {"mesh.divisions=2"});
  Snapshot flow{std::make_shared<Case>(setup), std::make_shared<Mesh>(buildMesh(setup)), 1.0 / 3, 5};
  for (const Point& node : flow.mesh->nodes) {
    flow.velocity.push_back({-node[1], node[0], 0});
    flow.pressure.push_back(node[0] + 2 * node[1] + 3 * node[2]);
    flow.divergence.push_back(1e-9 * node[0]);
  }
  return flow;
}

/// With the cells dealt out in turn, so that no piece has them in the mesh's order.
inline std::vector<std::string> piecesOf(const Snapshot& flow, int count) {
  std::vector<std::string> pieces;
  for (int index = 0; index < count; ++index) {
    std::vector<int> cells;
    for (int cell = index; cell < flow.mesh->cellCount(); cell += count) cells.push_back(cell);
    pieces.push_back(vtuPieceText(flow, cells, index == 0));
  }
  return pieces;
}

}  // namespace savflow::test
