#include "solver/iterative/subdomain.hpp"

#include "solver/mesh/simplex.hpp"
#include "solver/space/partition.hpp"

namespace savflow {

namespace {

/// As threadOfNodes(), and `threads` + 1 where another rank has the node too.
std::vector<int> nodeGroups(const Space& space, std::span<const int> cells, int threads) {
  std::vector<int> groupOf = threadOfNodes(space, cells, threads);
  for (int cell = 0; cell < space.mesh->cellCount(); ++cell)
    if (!space.ownsCell(cell))
      for (const int node : space.cell(cell)) groupOf[node] = threads + 1;
  return groupOf;
}

}  // namespace

Subdomain::Subdomain(const Space& ofSpace, std::span<const int> ownCells, Team& threads)
    : space(ofSpace),
      cells(ownCells),
      team(threads),
      nodeOf(space.nodeCount, -1),
      vertexOf(space.vertexCount, -1) {
  std::vector<int> corners;
  for (const int cell : cells)
    for (const int vertex : space.cell(cell).first(space.dimension + 1)) {
      if (vertexOf[vertex] < 0) {
        vertexOf[vertex] = vertexCount();
        vertices.push_back(vertex);
      }
      corners.push_back(vertexOf[vertex]);
    }
  const std::vector<int> groupOf = nodeGroups(space, cells, team.size());
  for (int group = 0; group <= team.size() + 1; ++group) {
    if (group <= team.size()) threadStart.push_back(nodeCount());
    seamStart = nodeCount();
    for (const int cell : cells) {
      const auto own = space.cell(cell);
      for (int local = 0; local < space.nodesPerCell; ++local) {
        if (nodeOf[own[local]] >= 0 || groupOf[own[local]] != group) continue;
        nodeOf[own[local]] = nodeCount();
        nodes.push_back(own[local]);
        const auto [a, b] =
            local <= space.dimension ? std::array{local, local} : edgeVertices[local - space.dimension - 1];
        ends.push_back({vertexOf[own[a]], vertexOf[own[b]]});
      }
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
