#include "solver/mesh/build_mesh.hpp"

#include "solver/mesh/finish_mesh.hpp"
#include "solver/mesh/grid.hpp"
#include "solver/mesh/input_file.hpp"
#include "solver/mesh/patches.hpp"

namespace savflow {

Mesh buildMesh(const Case& setup, const Progress& progress, Consent /*consent*/) {
  Mesh mesh;
  if (!setup.mesh.file.empty()) {
    mesh = finishMesh(parseMesh(readInputFile(setup.mesh.file)), setup.mesh, progress).mesh;
  } else if (setup.geometry.domain && !setup.mesh.divisions.empty()) {
    const Shape& domain = *setup.geometry.domain;
    mesh = gridMesh(domain.kind == ShapeKind::Box ? 3 : 2, domain.min, domain.max, setup.mesh.divisions);
  } else {
    throw InputError("Drawings cannot be meshed yet. Give mesh.file or mesh.divisions.", "mesh");
  }
  renamePatches(mesh, setup.mesh.names);
  return mesh;
}

bool sameMesh(const Case& a, const Case& b) {
  return a.geometry == b.geometry && a.mesh == b.mesh;
}

}  // namespace savflow
