#include "solver/mesh/thin_walls.hpp"

#include "solver/mesh/disjoint_sets.hpp"
#include "solver/mesh/simplex.hpp"

#include <algorithm>
#include <map>

namespace savflow {

void partAlongWalls(Mesh& mesh, const std::vector<std::array<Facet, 2>>& joined,
                    const std::vector<Facet>& walls) {
  const int perCell = mesh.nodesPerCell();
  std::vector<bool> onWall(mesh.nodeCount());
  for (const Facet& facet : walls)
    for (const int local : sideNodes(mesh.dimension, facet.side)) onWall[mesh.cell(facet.cell)[local]] = true;
  // Two uses of a node stay one if cells lead from one to the other without crossing a wall.
  DisjointSets uses(mesh.cells.size());
  for (const auto& [one, other] : joined)
    for (const int local : sideNodes(mesh.dimension, one.side)) {
      const auto across = mesh.cell(other.cell);
      const auto same = std::ranges::find(across, mesh.cell(one.cell)[local]) - across.begin();
      uses.join(one.cell * perCell + local, other.cell * perCell + static_cast<int>(same));
    }
  const auto identity = [&](int use) {
    return std::pair(mesh.cells[use], onWall[mesh.cells[use]] ? uses.find(use) : 0);
  };
  std::map<std::pair<int, int>, int> numbers;  // In the old order, so the vertices still come first.
  for (int use = 0; use < std::ssize(mesh.cells); ++use) numbers.emplace(identity(use), 0);
  std::vector<Point> nodes;
  int vertexCount = 0;
  for (auto& [id, number] : numbers) {
    number = static_cast<int>(nodes.size());
    nodes.push_back(mesh.nodes[id.first]);
    if (id.first < mesh.vertexCount) ++vertexCount;
  }
  for (int use = 0; use < std::ssize(mesh.cells); ++use) mesh.cells[use] = numbers.at(identity(use));
  mesh.nodes = std::move(nodes);
  mesh.vertexCount = vertexCount;
}

}  // namespace savflow
