#include "solver/import/build_mesh.hpp"

#include "solver/case/keys.hpp"
#include "solver/case/queries.hpp"
#include "solver/import/mesh_file.hpp"
#include "solver/mesh/patches.hpp"
#include "solver/shapes/drawing.hpp"
#include "solver/shapes/grid.hpp"
#include "solver/shapes/outline.hpp"

namespace savflow {
namespace {

bool isDrawing(const Case& setup) {
  return setup.mesh.file.empty() && setup.mesh.divisions.empty();
}

Mesh meshGrid(const Geometry& geometry, const std::vector<int>& divisions) {
  if (!canBeGrid(geometry))
    throw InputError(
        "mesh.divisions is for an upright rectangle or a box with nothing in it. Give mesh.size instead.",
        "mesh.divisions");
  Bounds box = bounds(*geometry.domain);
  if (dimension(*geometry.domain) == 2) box.max[2] = geometry.extrude.value_or(0);
  return gridMesh(dimension(geometry), box.min, box.max, divisions);
}

}  // namespace

Mesh buildMesh(const Case& setup, const Progress& progress, Consent consent) {
  progress.update("Meshing");
  Mesh mesh = isDrawing(setup)          ? meshDrawing(setup, progress)
              : setup.mesh.file.empty() ? meshGrid(setup.geometry, setup.mesh.divisions)
                                        : readMesh(setup.mesh, progress, consent).mesh;
  renamePatches(mesh, setup.mesh.names);
  return mesh;
}

bool sameMesh(const Case& a, const Case& b) {
  return (differences(a, b) & Effect::Mesh) == Effect{} &&
         (!isDrawing(a) || periodicPairs(a) == periodicPairs(b));
}

}  // namespace savflow
