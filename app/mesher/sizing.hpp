#pragma once

#include <vector>

#include "app/mesher/fluid.hpp"
#include "solver/mesh/box_tree.hpp"
#include "solver/shapes/outline.hpp"

namespace savflow::mesher {

/// The cell size at each point: the least that any source allows, h = h_source + growth * distance.
/// The sources are the refinement regions and the facets of a trial mesh of the boundary. So the mesh is
/// graded alike towards bodies, tight curves, short edges and narrow gaps, whatever made them.
class SizeField {
 public:
  /// Meshes the boundary, and clears that mesh again.
  SizeField(const MesherJob& job, const Fluid& fluid);
  double operator()(const Point& point) const;

  /// A triangle, or a segment whose last corner is repeated.
  struct Facet {
    std::array<Point, 3> corners;
    double size;
    int shell;  ///< The connected piece of the boundary that it is in.
    double distance(const Point& point) const;
    Bounds box() const { return bounds(corners); }
  };

 private:
  double largest_, smallest_, growth_;
  std::vector<Facet> sources_;
  BoxTree tree_;
  std::vector<std::pair<ShapeDistance, double>> regions_;
};

}  // namespace savflow::mesher
