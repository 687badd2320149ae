#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "solver/linalg/sparse_matrix.hpp"

namespace savflow {

/// A supernode's columns are stored in panels of this many, the last of them narrower.
constexpr int panelWidth = 8;

/// Doubles in a panel. Each panel starts on a cache line.
constexpr std::size_t panelSize(int height, int width) {
  return (static_cast<std::size_t>(height) * width + 7) / 8 * 8;
}

/// Where a supernode's panel that begins at its column `first` starts. Each before it is 8 rows taller than
/// the next.
constexpr std::size_t panelStart(int height, int first) {
  return static_cast<std::size_t>(first) * (height - (first - panelWidth) / 2);
}

/// Neighbouring columns of L that have the same rows.
struct Supernode {
  int first = 0;   ///< Its first column.
  int width = 0;   ///< Its columns, which are also its first rows.
  int height = 0;  ///< All its rows.
  int parent = -1;
  std::size_t below = 0;   ///< Where its other rows start in SupernodeTree::rows.
  std::size_t values = 0;  ///< Where its panels start in the factor.
};

/// The supernodes [begin, end).
struct SupernodeRange {
  int begin = 0, end = 0;
};

/// The shape of L. Supernodes are in postorder, so a subtree is a range.
struct SupernodeTree {
  std::vector<Supernode> nodes;
  std::vector<int> rows;
  std::vector<int> rowOfMatrix;  ///< For each column of L.
  std::size_t valueCount = 0;

  /// Whole subtrees for each thread, which depend on no other's, and the ancestors that they share.
  std::vector<std::vector<SupernodeRange>> parts;
  std::vector<SupernodeRange> top;

  std::span<const int> rowsBelow(const Supernode& node) const {
    return std::span(rows).subspan(node.below, node.height - node.width);
  }
};

/// CHOLMOD's supernodal analysis, shared out for `threads`.
SupernodeTree analyse(const Pattern& upper, int threads);

}  // namespace savflow
