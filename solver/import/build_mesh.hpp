#pragma once

#include <optional>
#include <vector>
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

/// A new mesh of the case's drawing, with cells `factors` times as large as those at the vertices of `mesh`.
/// Nothing if there is no drawing, or if it cannot be meshed so.
std::optional<Mesh> remesh(const Case& setup, const Mesh& mesh, const std::vector<double>& factors,
                           const Progress& progress = {});

/// Whether two cases have the same mesh, but for any thin walls that they name in its file.
bool sameMesh(const Case& a, const Case& b);
/// Whether a mesh that was built for one case is that of another too, and need not be built again.
bool meshServes(const Mesh& mesh, const Case& builtFor, const Case& setup);

}  // namespace savflow
