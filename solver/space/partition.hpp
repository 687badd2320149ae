#pragma once

#include <algorithm>
#include <span>
#include <vector>
#include "solver/space/space.hpp"

namespace savflow {

/// From the numbers of a whole space to those of a rank's, or to -1.
struct Renumbering {
  std::vector<int> nodes, meshNodes;

  /// Drops the items whose `node` the rank does not have, and renumbers that of the others.
  template <class Item>
  void keep(std::vector<Item>& items) const {
    std::erase_if(items, [this](const Item& item) { return nodes[item.node] < 0; });
    for (Item& item : items) item.node = nodes[item.node];
    items.shrink_to_fit();
  }
};

/// values[numbers[0]], values[numbers[1]] and so on.
template <class Value>
std::vector<Value> picked(const std::vector<Value>& values, const std::vector<int>& numbers) {
  std::vector<Value> result(numbers.size());
  std::ranges::transform(numbers, result.begin(), [&](int number) { return values[number]; });
  return result;
}

/// Divides the cells among the ranks, and leaves the space with this one's and `haloLayers` layers about
/// them.
Renumbering keepOwnPiece(Space& space, Ranks ranks, int haloLayers);

/// For each node, the thread whose Share of `cells` has it, `threads` if several do, or -1 if none does.
std::vector<int> threadOfNodes(const Space& space, std::span<const int> cells, int threads);

}  // namespace savflow
