#pragma once

#include "app/mesher/remesher.hpp"

#include <memory>

namespace savflow::mesher {

/// The part of the fluid's boundary that comes from files of triangles, which OpenCASCADE knows nothing of.
/// Where such a surface meets one of its shapes, those become triangles too.
class Skin {
 public:
  /// Adds its pieces to the fluid, with the tag 0. Throws InputError.
  Skin(const MesherJob& job, Fluid& fluid);

  /// Meshes it, and returns the field that goes with that mesh. `others` are the trial facets of the rest of
  /// the boundary.
  SizeField mesh(std::vector<SizeField::Facet> others);
  /// Hands the triangles to Gmsh, and makes the volume that the whole boundary encloses.
  void enclose();
  /// Once the mesh is of second order, moves the nodes on the edges onto the surface.
  void curve() const;

 private:
  Surface placed(const Shape& shape, bool isDomain);
  void cutBodies(const Surface& exact);

  const MesherJob& job_;
  Fluid& fluid_;
  Surface surface_;  // Its faces index the fluid's boundary.
  std::map<std::pair<Point, Point>, Point> midpoints_;
};

}  // namespace savflow::mesher
