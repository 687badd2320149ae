#pragma once

#include <vector>
#include "solver/mesh/mesh.hpp"
#include "solver/mesh/simplex.hpp"

namespace savflow {

inline std::vector<std::vector<int>> cellsAtVertices(const Mesh& mesh) {
  std::vector<std::vector<int>> cells(mesh.vertexCount);
  for (int cell = 0; cell < mesh.cellCount(); ++cell)
    for (const int vertex : mesh.cell(cell).first(mesh.dimension + 1)) cells[vertex].push_back(cell);
  return cells;
}

struct MeshEdge {
  int from, to, middle;

  double length(const Mesh& mesh) const { return norm(mesh.nodes[to] - mesh.nodes[from]); }
  /// From the middle of its chord to its own.
  Point bulge(const Mesh& mesh) const {
    return mesh.nodes[middle] - 0.5 * (mesh.nodes[from] + mesh.nodes[to]);
  }
};

inline MeshEdge edgeOf(const Mesh& mesh, int cell, int edge) {
  const auto nodes = mesh.cell(cell);
  return {nodes[edgeVertices[edge][0]], nodes[edgeVertices[edge][1]], nodes[mesh.dimension + 1 + edge]};
}

/// In the order of their middle nodes.
inline std::vector<MeshEdge> edgesOf(const Mesh& mesh) {
  std::vector<MeshEdge> edges(mesh.nodeCount() - mesh.vertexCount);
  for (int cell = 0; cell < mesh.cellCount(); ++cell)
    for (int k = 0; k < 3 * (mesh.dimension - 1); ++k) {
      const MeshEdge edge = edgeOf(mesh, cell, k);
      edges[edge.middle - mesh.vertexCount] = edge;
    }
  return edges;
}

inline std::vector<MeshEdge> edgesOf(const Mesh& mesh, const Facet& facet) {
  const auto side = sideNodes(mesh.dimension, facet.side);
  const auto nodes = mesh.cell(facet.cell);
  std::vector<MeshEdge> edges(mesh.dimension == 2 ? 1 : 3);
  for (std::size_t k = 0; k < edges.size(); ++k)
    edges[k] = {nodes[side[k]], nodes[side[(k + 1) % 3]], nodes[side[mesh.dimension + k]]};
  return edges;
}

}  // namespace savflow
