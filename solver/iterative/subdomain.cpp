#include "solver/iterative/subdomain.hpp"

#include "solver/mesh/simplex.hpp"
#include "solver/space/partition.hpp"

namespace savflow {

Subdomain::Subdomain(const Space& ofSpace, std::span<const int> ownCells, Team& threads)
    : space(ofSpace),
      cells(ownCells),

      team(threads),
      nodeOf(space.nodeCount, -1),
      vertexOf(space.vertexCount, -1) {
  std::vector<int> corners;
  for (const int cell : cells) {
    const auto own = space.cell(cell);
    for (int local = 0; local < space.nodesPerCell; ++local) {
      const int node = own[local];
      const bool isVertex = local <= space.dimension;
      if (nodeOf[node] < 0) {
        nodeOf[node] = nodeCount();
        nodes.push_back(node);
        if (isVertex) {
          vertexOf[node] = vertexCount();
          vertices.push_back(node);
        }
        const auto [a, b] = isVertex ? std::array{local, local} : edgeVertices[local - space.dimension - 1];
        ends.push_back({vertexOf[own[a]], vertexOf[own[b]]});
      }
      if (isVertex) corners.push_back(vertexOf[node]);
    }
  }
  vertexPairs = connect(vertexCount(), corners, space.dimension + 1);
  const auto haloOf = [this](const std::vector<int>& items, int count) {
    return makeHalo(space.piece ? picked(space.nodeInWhole, items) : items, count, space.ranks.onCluster());
  };
  nodeHalo = haloOf(nodes, space.wholeNodeCount);
  vertexHalo = haloOf(vertices, space.wholeVertexCount);
}

}  // namespace savflow
