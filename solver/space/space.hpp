#pragma once

#include <algorithm>
#include <memory>
#include <span>
#include <vector>

#include "solver/case/case.hpp"
#include "solver/linalg/petsc.hpp"
#include "solver/linalg/sparse_matrix.hpp"
#include "solver/mesh/mesh.hpp"
#include "solver/space/piece.hpp"

namespace savflow {

/// The Taylor-Hood space on a mesh: P2 velocity, P1 pressure. Its nodes are the mesh's with periodic images
/// merged, vertices first, and numbered so that neighbours lie near each other in memory.
/// A vector holds the velocity, [nodeCount][dimension], and then the pressure, [vertexCount].
///
/// On ranks, each has the space of its own Piece of the mesh. See shared_vectors.hpp.
struct Space {
  Space(std::shared_ptr<const Mesh> onMesh, const std::vector<Boundary>& conditions);

  int velocitySize() const { return nodeCount * dimension; }
  int size() const { return velocitySize() + vertexCount; }
  /// The vectors of a steady solve go on with the transported scalars, [scalar][nodeCount].
  int scalarStart(int scalar) const { return size() + scalar * nodeCount; }
  template <class Vector>
  auto pressureOf(Vector& x) const {
    return std::span(x).subspan(velocitySize(), vertexCount);
  }
  template <class Vector>
  auto scalarOf(Vector& x, int scalar) const {
    return std::span(x).subspan(scalarStart(scalar), nodeCount);
  }
  std::span<const int> cell(int index) const {
    return std::span(cells).subspan(static_cast<std::size_t>(index) * nodesPerCell, nodesPerCell);
  }
  /// A node's velocity components, and then a vertex's pressure.
  int unknownsAt(int node) const { return dimension + (node < vertexCount ? 1 : 0); }
  int entryOf(int node, int unknown) const {
    return unknown < dimension ? node * dimension + unknown : velocitySize() + node;
  }
  const Point& position(int node) const { return mesh->nodes[meshNodeOf[node]]; }

  Point at(std::span<const double> velocity, int node) const {
    Point value{};
    for (int axis = 0; axis < dimension; ++axis) value[axis] = velocity[node * dimension + axis];
    return value;
  }
  void set(std::span<double> velocity, int node, const Point& value) const {
    for (int axis = 0; axis < dimension; ++axis) velocity[node * dimension + axis] = value[axis];
  }

  /// Where a node that lies on a patch is in `boundaryNodes`.
  int placeOnBoundary(int node) const {
    const auto found = std::lower_bound(boundaryNodes.begin(), boundaryNodes.end(), node);
    assert(found != boundaryNodes.end() && *found == node);
    return static_cast<int>(found - boundaryNodes.begin());
  }
  /// [boundaryNodes][dimension]: their entries in a velocity.
  std::vector<int> boundaryEntries() const;
  bool owns(int node) const { return node < (node < vertexCount ? ownedVertexEnd : ownedNodeEnd); }
  bool ownsMeshNode(int meshNode) const { return owns(nodeOf[meshNode]); }
  bool ownsCell(int index) const { return !piece || piece->ownsCell[index]; }
  int wholeSize() const { return wholeNodeCount * dimension + wholeVertexCount; }
  /// Joins the vertices that share a cell.
  Pattern vertexGraph() const;

  std::shared_ptr<const Mesh> mesh;
  int dimension, nodesPerCell;
  int vertexCount = 0, nodeCount = 0;
  std::vector<int> nodeOf;         ///< For each node of the mesh.
  std::vector<int> meshNodeOf;     ///< For each node.
  std::vector<int> cells;          ///< The mesh's cells, in nodes of the space.
  std::vector<int> boundaryNodes;  ///< Those on any patch, in rising order.
  std::vector<int> cellOrder;      ///< All cells, so that any run of them is a compact piece of the domain.

  // On a desktop it is whole, and owns all.
  Ranks ranks;
  std::shared_ptr<const Piece> piece;
  int wholeVertexCount = 0, wholeNodeCount = 0;
  int ownedVertexEnd = 0,
      ownedNodeEnd = 0;          ///< Among the vertices, and among the others, the owned ones come first.
  std::vector<int> nodeInWhole;  ///< Empty on a desktop.
  std::shared_ptr<Halo> nodeHalo, vertexHalo;
};

}  // namespace savflow
