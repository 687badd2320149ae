#include "solver/output/binary.hpp"

#include <cmath>

namespace savflow {

void checkIndices(const Mesh& mesh) {
  const auto require = [](bool holds) {
    if (!holds) throw damagedFile();
  };
  require(mesh.dimension == 2 || mesh.dimension == 3);
  require(!mesh.cells.empty() && mesh.cells.size() % mesh.nodesPerCell() == 0);
  require(mesh.vertexCount > 0 && mesh.vertexCount <= mesh.nodeCount());
  for (std::size_t at = 0; at < mesh.cells.size(); ++at) {
    const bool isVertex = static_cast<int>(at % mesh.nodesPerCell()) <= mesh.dimension;
    require(mesh.cells[at] >= 0 && mesh.cells[at] < (isVertex ? mesh.vertexCount : mesh.nodeCount()));
  }
  for (const Point& node : mesh.nodes) require(std::isfinite(dot(node, node)));
  for (const Patch& patch : mesh.patches)
    for (const Facet& facet : patch.facets)
      require(facet.cell >= 0 && facet.cell < mesh.cellCount() && facet.side >= 0 &&
              facet.side <= mesh.dimension);
}

}  // namespace savflow
