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

/// Whether two cases have the same mesh, so that it need not be built again.
bool sameMesh(const Case& a, const Case& b);

}  // namespace savflow
