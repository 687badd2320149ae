#pragma once

#include <set>
#include <string>
#include <vector>

#include "solver/base/progress.hpp"
#include "solver/case/case.hpp"
#include "solver/mesh/mesh.hpp"
#include "solver/mesh/raw_mesh.hpp"

namespace savflow {

/// A mesh, with what else its source told.
struct FinishedMesh {
  Mesh mesh;
  std::vector<std::pair<std::string, double>> regions;  ///< Each with its measure.
  std::string region;                                   ///< The one taken, or empty for all.
  std::vector<std::array<std::string, 2>> periodic;     ///< Patches that the source links.
  bool oneCellThick = false;
  int parts = 1;  ///< Pieces that no facet joins.
  std::string unit;
  std::vector<std::string> innerGroups;  ///< Of facets that lie wholly inside the fluid.
};

/// Which groups inside the fluid are walls of no thickness.
struct ThinWalls {
  std::set<std::string> names;
  bool drawn = false;  ///< All of them.
};

/// The one way from any source to a Mesh. It takes the region, flattens, splits, orients, checks, scales
/// and finds the patches; of the settings it reads `region`, `flatten` and `scale`. Throws InputError.
FinishedMesh finishMesh(RawMesh raw, const MeshSettings& settings = {}, const Progress& progress = {},
                        const ThinWalls& thinWalls = {});

}  // namespace savflow
