#pragma once

#include <memory>
#include <vector>

#include "solver/mesh/simplex.hpp"
#include "ui/render/camera.hpp"
#include "ui/render/layer.hpp"

// Figures that depend on the mesh alone.
namespace savflow {

/// Curved triangles, each cut into level² flat ones so that quadratic fields look smooth.
class Tessellation {
 public:
  /// Of boundary facets of a 3D mesh, facing the fluid.
  Tessellation(const Mesh& mesh, std::vector<Facet> facets, int level);

  const std::shared_ptr<const Figure>& figure() const { return figure_; }

  /// The boundary facets whose fluid side shows to a viewer in this direction.
  std::vector<Facet> facing(const Point& direction) const;
  /// A nodal field at the figure's points.
  std::vector<double> sample(const Mesh& mesh, const std::vector<double>& nodal) const;

 private:
  std::vector<Facet> facets_;

  std::array<std::vector<Basis>, 4> lattices_;  ///< By side.
  std::shared_ptr<const Figure> figure_;
};

/// The part of the plane of a 2D mesh that a view shows, itself or as its mirror image.
Bounds regionInView(const Mesh& mesh, const Camera& camera, QSizeF view);
std::vector<Facet> cellsInView(const Mesh& mesh, const Camera& camera, QSizeF view);

/// The edges of cells in 2D, and of boundary facets in 3D, each once.
Figure edgesOf(const Mesh& mesh, const std::vector<Facet>& facets);
/// A patch of a 2D mesh.
Figure outlineOf(const Mesh& mesh, const Patch& patch);
/// Where the boundary of a 3D mesh bends sharply or changes its name.
Figure creasesOf(const Mesh& mesh);
/// The cuts of a 3D mesh's faces with a plane.
Figure edgesOn(const Mesh& mesh, const Slice& slice);

/// Whether a patch is the surface of something in the flow, rather than a part of its container.
bool isBody(const Case& setup, const Mesh& mesh, const Patch& patch);

/// Of the mesh, and of its mirror image if it is axisymmetric.
Bounds shownBounds(const Mesh& mesh);
/// Of the whole body of revolution that these bounds stand for.
Bounds revolvedBounds(Bounds section);
inline Point acrossAxis(const Point& point) {
  return {point[0], -point[1], point[2]};
}
/// The whole mesh, or in a domain far larger than its bodies, those and their wake.
Bounds regionOfInterest(const Case& setup, const Mesh& mesh);

}  // namespace savflow
