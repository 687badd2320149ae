#include "solver/space/space.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "solver/space/facets.hpp"
#include "solver/space/periodic.hpp"

namespace savflow {
namespace {

/// Halves the cells across their longest extent, again and again.
void bisect(std::span<int> cells, const std::vector<Point>& centers) {
  if (cells.size() <= 4) return;
  Point low = centers[cells[0]], high = low;
  for (const int cell : cells) {
    for (int axis = 0; axis < 3; ++axis) {
      low[axis] = std::min(low[axis], centers[cell][axis]);
      high[axis] = std::max(high[axis], centers[cell][axis]);
    }
  }
  const Point extent = high - low;
  const auto axis = std::max_element(extent.begin(), extent.end()) - extent.begin();
  const std::size_t half = cells.size() / 2;
  std::nth_element(cells.begin(), cells.begin() + static_cast<long>(half), cells.end(), [&](int a, int b) {
    return std::pair(centers[a][axis], a) < std::pair(centers[b][axis], b);
  });
  bisect(cells.first(half), centers);
  bisect(cells.subspan(half), centers);
}

std::vector<int> compactOrder(const Mesh& mesh) {
  std::vector<Point> centers(mesh.cellCount());
  for (int cell = 0; cell < mesh.cellCount(); ++cell)
    for (const int vertex : mesh.cell(cell).first(mesh.dimension + 1))
      centers[cell] = centers[cell] + mesh.nodes[vertex];
  std::vector<int> order(mesh.cellCount());
  std::iota(order.begin(), order.end(), 0);
  bisect(order, centers);
  return order;
}

}  // namespace

Space::Space(std::shared_ptr<const Mesh> onMesh, const std::vector<Boundary>& conditions)
    : mesh(std::move(onMesh)),
      dimension(mesh->dimension),
      nodesPerCell(mesh->nodesPerCell()),
      nodeOf(mesh->nodeCount(), -1),
      cellOrder(compactOrder(*mesh)) {
  const std::vector<int> representatives = periodicRepresentatives(*mesh, conditions);
  const auto number = [&](int firstLocal, int count) {
    for (const int index : cellOrder) {
      for (const int meshNode : mesh->cell(index).subspan(firstLocal, count)) {
        int& node = nodeOf[representatives[meshNode]];
        if (node < 0) {
          node = static_cast<int>(meshNodeOf.size());
          meshNodeOf.push_back(representatives[meshNode]);
        }
        nodeOf[meshNode] = node;
      }
    }
    return static_cast<int>(meshNodeOf.size());
  };
  vertexCount = wholeVertexCount = ownedVertexEnd = number(0, dimension + 1);
  nodeCount = wholeNodeCount = ownedNodeEnd = number(dimension + 1, nodesPerCell - dimension - 1);
  cells.reserve(mesh->cells.size());
  for (const int meshNode : mesh->cells) cells.push_back(nodeOf[meshNode]);
  for (const Patch& patch : mesh->patches)
    for (const int meshNode : patchNodes(*mesh, patch)) boundaryNodes.push_back(nodeOf[meshNode]);
  std::sort(boundaryNodes.begin(), boundaryNodes.end());
  boundaryNodes.erase(std::unique(boundaryNodes.begin(), boundaryNodes.end()), boundaryNodes.end());
}

std::vector<int> Space::boundaryEntries() const {
  std::vector<int> entries;
  for (const int node : boundaryNodes)
    for (int axis = 0; axis < dimension; ++axis) entries.push_back(entryOf(node, axis));
  return entries;
}

Pattern Space::vertexGraph() const {
  std::vector<int> vertices;
  for (int index = 0; index < mesh->cellCount(); ++index)
    vertices.insert(vertices.end(), cell(index).begin(), cell(index).begin() + dimension + 1);
  return connect(vertexCount, vertices, dimension + 1);
}

}  // namespace savflow
