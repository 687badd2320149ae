#pragma once

#include "app/mesher/given_surface.hpp"

#include <functional>

namespace savflow::mesher {

/// Gives a surface even triangles of the sizes wanted, by splitting, collapsing and flipping edges and by
/// relaxing the nodes (Botsch and Kobbelt, 2004). Each move is made only if it keeps to the given shape, so
/// that any closed surface stays one. CGAL 5.5 can do this for one size only, and Gmsh fails on slivers.
class Remesher {
 public:
  explicit Remesher(const GivenSurface& given);

  void adapt(const SizeField& field, int rounds);
  /// Only divides the given triangles, which leaves the shape exactly as it is.
  void divide(const SizeField& field);

  Surface result() const;
  /// The point of the given shape that lies over the middle of each edge, by the edge's ends in rising order.
  std::map<std::pair<Point, Point>, Point> midpoints() const;

 private:
  void measure(const SizeField& field);
  double wanted(const Edge& edge) const { return (size_[edge.first] + size_[edge.second]) / 2; }
  int creaseOf(int a, int b) const;
  Point normalAt(int node, int sheet) const;
  bool keepsShape(const Corners& corners, int sheet) const;
  /// Whether the node's triangles stay sound with it at `to`. Those that also hold `merged` go.
  bool mayMove(int node, const Point& to, int merged, double leastQuality) const;
  void splitLongEdges();
  bool tryCollapse(int gone, int kept);
  void collapseShortEdges();
  void flipEdges(double leastCosine);
  void relax();

  const GivenSurface& given_;
  StitchedSurface mesh_;  // Its faces are the given surface's sheets.
  std::map<Edge, int> creases_;
  std::vector<int> place_;
  std::vector<double> size_;
};

}  // namespace savflow::mesher
