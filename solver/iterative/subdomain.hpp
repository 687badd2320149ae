#pragma once

#include "solver/base/team.hpp"
#include "solver/linalg/petsc.hpp"
#include "solver/space/space.hpp"

namespace savflow {

struct IterationLog {
  long solves = 0, iterations = 0;  ///< Of the flow.
  long failures = 0;
  std::string failure;  ///< Of the last solve that did not converge, in a sentence.
};

/// The nodes and the vertices of this rank's cells, numbered among themselves in the order of those cells, so
/// that any run of them is compact. A rank has its own cells' share of a matrix. A vector has its whole value
/// on every rank that has the node.
struct Subdomain {
  /// Throws InputError without PETSc.
  Subdomain(const Space& ofSpace, std::span<const int> ownCells, Team& threads);

  int nodeCount() const { return static_cast<int>(nodes.size()); }
  int vertexCount() const { return static_cast<int>(vertices.size()); }

  const Space& space;
  std::span<const int> cells;

  Team& team;
  std::vector<int> nodes, vertices;      ///< As the space numbers them ...
  std::vector<int> nodeOf, vertexOf;     ///< ... and the reverse, or -1.
  std::vector<std::array<int, 2>> ends;  ///< For each node, the vertices of its edge, or its own twice.
  /// Thread t has the nodes from threadStart[t] to the next, and no cell joins them to another thread's.
  /// Those between the threads follow.
  std::vector<int> threadStart;
  int seamStart = 0;  ///< The nodes from here on are Halo::shared.
  Pattern vertexPairs;
  std::unique_ptr<Halo> nodeHalo, vertexHalo;
};

}  // namespace savflow
