#pragma once

#include "solver/base/progress.hpp"
#include "solver/case/case.hpp"
#include "solver/mesh/mesh.hpp"

namespace savflow {

/// What the user has agreed to. It is never read from a case file.
struct Consent {
  bool runGeoScripts = false;
};

/// The mesh of a case: a grid, a drawing meshed by Gmsh in a child process, or a file.
/// Throws InputError or Cancelled.
Mesh buildMesh(const Case& setup, const Progress& progress = {}, Consent consent = {});

/// Whether two cases have the same mesh, so that it need not be built again.
bool sameMesh(const Case& a, const Case& b);

}  // namespace savflow
