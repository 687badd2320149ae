#include "solver/operators/elimination_order.hpp"

#include <algorithm>
#include <tuple>

#include "solver/linalg/nested_dissection.hpp"
#include "solver/mesh/simplex.hpp"

namespace savflow {

std::vector<int> eliminationOrder(const Space& space, const Constraints& constraints) {
  const Pattern graph = space.vertexGraph();
  const std::vector<int> place = nestedDissection(graph);

  // Sorted by: the vertex that it goes with; edges, then that vertex, then pressures; the edge's other end.
  using Key = std::tuple<int, int, int, int>;
  std::vector<Key> keys;
  std::vector<char> seen(space.nodeCount, false), hasFreeEdge(space.vertexCount, false);
  for (int cell = 0; cell < space.mesh->cellCount(); ++cell) {
    const auto nodes = space.cell(cell);
    for (int local = space.dimension + 1; local < space.nodesPerCell; ++local) {
      const int node = nodes[local];
      if (seen[node] || constraints.fixed[node]) continue;
      seen[node] = true;
      const auto [a, b] = edgeVertices[local - space.dimension - 1];
      hasFreeEdge[nodes[a]] = hasFreeEdge[nodes[b]] = true;
      const auto [early, late] = std::minmax(place[nodes[a]], place[nodes[b]]);
      keys.emplace_back(early, 0, late, node * space.dimension);
    }
  }
  for (int vertex = 0; vertex < space.vertexCount; ++vertex) {
    if (!constraints.fixed[vertex]) keys.emplace_back(place[vertex], 1, 0, vertex * space.dimension);
    // In a corner all edges may be fixed. The pressure there waits for the far sides of its cells.
    int after = place[vertex];
    if (!hasFreeEdge[vertex])
      for (const int neighbour : graph.row(vertex)) after = std::max(after, place[neighbour]);
    keys.emplace_back(after, 2, 0, space.velocitySize() + vertex);
  }
  std::sort(keys.begin(), keys.end());

  std::vector<int> unknowns;
  for (const Key& key : keys) {
    const int first = std::get<3>(key);
    for (int k = 0; k < (first < space.velocitySize() ? space.dimension : 1); ++k)
      unknowns.push_back(first + k);
  }
  return unknowns;
}

}  // namespace savflow
