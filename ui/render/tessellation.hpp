#pragma once

#include "solver/mesh/mesh.hpp"
#include "ui/render/camera.hpp"
#include "ui/render/poly_data.hpp"

namespace savflow {

/// A surface in a mesh, as triangles that each lie in one cell.
struct Surface {
  struct Corner {
    int id;  ///< Corners with the same one, counted from 0, are one point.
    Point reference;
  };
  struct Triangle {
    int cell;
    std::array<Corner, 3> corners;
    int side = -1;  ///< Of the cell, if the triangle lies on it and is to be lit.
  };
  std::vector<Triangle> triangles;
  std::optional<Slice> plane;  ///< In which it lies, though its cells be curved.
};

/// Cells of a 2D mesh, or boundary facets of a 3D one, which then face the fluid.
Surface surfaceOf(const Mesh& mesh, const std::vector<Facet>& facets);

/// How finely a surface is drawn.
///
/// An edge of length L gets about n = √(L / `length`) pieces. Chords miss a parabola by 1/n² of its bulge,
/// so curves and contours stray by the same small part of `length` in cells of any size.
struct Division {
  double length = 0;
  double grain = 0;  ///< Inner corners within one square of this side merge, so that tiny cells cost nothing.
  int mostHalvings = 5;
};

/// A surface as flat triangles, so that quadratic cells and fields look smooth. Each edge is divided by its
/// own length, so neighbours agree and leave no cracks.
class Tessellation {
 public:
  Tessellation(const Mesh& mesh, const Surface& surface, const Division& division);

  const PolyData& shape() const { return shape_; }
  /// With the quadratic field's own value at each point.
  PolyData carrying(const std::vector<double>& nodal) const;

 private:
  class Builder;
  struct Term {
    int node;
    double weight;
  };
  PolyData shape_;
  std::vector<Term> terms_;  ///< The shape functions that do not vanish, point by point.
  std::vector<int> ends_;    ///< By point: where its terms end.
};

}  // namespace savflow
