#pragma once

#include <memory>
#include <vector>

#include "app/mesher/fluid.hpp"
#include "app/mesher/surface.hpp"
#include "solver/mesh/box_tree.hpp"
#include "solver/shapes/outline.hpp"

namespace savflow::mesher {

/// The cell size at each point: the least that any source allows, h = h_source + growth * distance.
/// The sources are the refinement regions and the facets of a trial mesh of the boundary. So the mesh is
/// graded alike towards bodies, tight curves, short edges and narrow gaps, whatever made them.
class SizeField {
 public:
  /// A triangle, or a segment whose last corner is repeated.
  struct Facet {
    std::array<Point, 3> corners;
    double size;
    int shell;              ///< The connected piece of the boundary that it is in.
    bool thinWall = false;  ///< With fluid on both sides.
    double distance(const Point& point) const;
    Bounds box() const { return bounds(corners); }
  };

  SizeField(const MesherJob& job, std::vector<Facet> sources);

  double operator()(const Point& point) const;

 private:
  double largest_, smallest_, growth_;
  std::vector<Facet> sources_;
  BoxTree tree_;
  std::shared_ptr<const SizeLookup> background_;
  std::vector<std::pair<ShapeDistance, double>> regions_;
};

/// How far below its own size a boundary is refined for its details. Small cells shorten the time step.
inline double finestShare(int dimension) {
  return dimension == 2 ? 1.0 / 4 : 1.0 / 3;
}

/// Meshes the pieces of the boundary that Gmsh has, and clears that mesh again.
std::vector<SizeField::Facet> trialFacets(const MesherJob& job, const Fluid& fluid);
BoxTree treeOf(const std::vector<SizeField::Facet>& facets);
/// The triangles of those pieces, close to their shape. Their faces index fluid.boundary.
Surface triangulated(const MesherJob& job, const Fluid& fluid);

}  // namespace savflow::mesher
