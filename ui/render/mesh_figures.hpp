#pragma once

#include <vector>

#include "solver/case/case.hpp"
#include "ui/render/camera.hpp"
#include "ui/render/figure.hpp"

// Figures that depend on the mesh alone.
namespace savflow {

/// The part of the plane of a 2D mesh that a view shows, itself or as its mirror image.
Bounds regionInView(const Mesh& mesh, const Camera& camera, QSizeF view);
/// The cells of a 2D mesh that may reach into a region.
std::vector<Facet> cellsNear(const Mesh& mesh, const Bounds& region);
/// The facets of a 3D patch whose fluid side shows to a viewer in this direction.
std::vector<Facet> facing(const Mesh& mesh, const Patch& patch, const Point& direction);

/// The edges of cells in 2D, and of boundary facets in 3D, each once.
Figure edgesOf(const Mesh& mesh, const std::vector<Facet>& facets);
/// A patch of a 2D mesh, with the fluid on its left, in as few segments as miss it by `tolerance`.
Figure outlineOf(const Mesh& mesh, const Patch& patch, double tolerance);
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
