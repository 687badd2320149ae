#pragma once

#include <string>
#include <vector>

#include "solver/shapes/mesher.hpp"

namespace savflow::mesher {

/// A curve in 2D or a surface in 3D.
struct BoundaryPiece {
  int tag = 0;                   ///< 0 while Gmsh does not have it.
  int name = 0;                  ///< An index into Fluid::names.
  double size = 0;               ///< Of its cells, where its curvature asks for no less.
  const Shape* owner = nullptr;  ///< In the job.
};

struct Fluid {
  int dimension = 2;
  bool hasSurfaceFiles = false;  ///< They are left to Skin.
  std::vector<int> parts;
  std::vector<BoundaryPiece> boundary;
  std::vector<std::string> names, warnings;

  /// Adds the name if it is new.
  int nameIndex(const std::string& name);
};

/// Leaves in Gmsh's model the domain less the bodies, with its periodic sides linked. Throws InputError.
Fluid buildFluid(const MesherJob& job);

}  // namespace savflow::mesher
