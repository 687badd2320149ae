#pragma once

#include "app/mesher/surface.hpp"

#include <vector>

namespace savflow::mesher {

using Edge = std::pair<int, int>;

/// A closed surface that stays closed while its edges are split, collapsed and flipped.
class StitchedSurface {
 public:
  explicit StitchedSurface(Surface surface);

  /// The triangle in which the edge runs from a to b, and its third corner; then the same of the other side.
  struct Wings {
    int left = -1, leftTip = -1, right = -1, rightTip = -1;
    bool exist() const { return left >= 0 && right >= 0; }
  };
  Wings wings(int a, int b) const;
  const std::vector<int>& around(int node) const { return around_[node]; }
  std::vector<int> neighbours(int node) const;
  /// Each once.
  std::vector<Edge> edges() const;
  double length(const Edge& edge) const { return norm(all.nodes[edge.first] - all.nodes[edge.second]); }

  /// Returns the new node, halfway.
  int split(int a, int b);
  /// Whether the surface would keep its topology.
  bool canCollapse(int a, int b) const;
  void collapse(int gone, int kept);
  bool canFlip(int a, int b) const;
  /// Both new triangles get the face of the right wing.
  void flip(int a, int b);

  Surface result() const;

  Surface all;  ///< With the nodes and triangles that are gone. Such a triangle has the corner -1.

 private:
  void set(int triangle, const Triangle& corners);

  std::vector<std::vector<int>> around_;
};

/// Without the triangles that are too thin to have a direction, and the slivers that stand on edge.
Surface withoutSlivers(Surface surface);

}  // namespace savflow::mesher
