#pragma once

#include <algorithm>
#include <vector>

#include "solver/operators/discretisation.hpp"

namespace savflow {

/// Calls add(thread, cell) for each of this rank's cells, so that no two threads are at one node's rows at
/// once. The order of the sums depends on the team's size alone.
template <class Add>
void assembleInThreads(const Discretisation& discretisation, Add add) {
  const Space& space = discretisation.space;
  const std::vector<int>& cells = discretisation.ownCells;
  // A node's rows belong to the last thread whose cells touch it. Cells with another's node wait for the end.
  std::vector<int> ownerOf(space.nodeCount);
  std::vector<char> waits(cells.size(), false);
  for (int part = 0; part < discretisation.team.size(); ++part) {
    const Share share(std::ssize(cells), part, discretisation.team.size());
    for (int k = share.begin; k < share.end; ++k)
      for (const int node : space.cell(cells[k])) ownerOf[node] = part;
  }
  discretisation.team.forShares(std::ssize(cells), [&](int part, Share share) {
    for (int k = share.begin; k < share.end; ++k) {
      waits[k] = std::ranges::any_of(space.cell(cells[k]), [&](int node) { return ownerOf[node] != part; });
      if (!waits[k]) add(part, cells[k]);
    }
  });
  for (std::size_t k = 0; k < cells.size(); ++k)
    if (waits[k]) add(0, cells[k]);
}

}  // namespace savflow
