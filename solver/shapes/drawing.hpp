#pragma once

#include "solver/base/progress.hpp"
#include "solver/case/case.hpp"
#include "solver/mesh/measures.hpp"
#include "solver/mesh/mesh.hpp"
#include "solver/mesh/size_map.hpp"

// Meshing what was drawn: a domain, less its bodies.
namespace savflow {

/// The sizes that the case gives, with defaults for the rest.
struct MeshSizes {
  double size = 0;
  double bodySize = 0;  ///< By default each body has its own, and this is the least.
  double growth = 0;
  double cells = 0;  ///< An estimate, good to a few tens of percent.
};

/// Quick, unless a CAD file is read for the first time. Throws InputError where there is no sound drawing.
MeshSizes meshSizes(const Case& setup, const Progress& progress = {});

/// The same drawing in other units, or at another place, gets the same mesh. Any `sizes` overrule the case's
/// own.
Mesh meshDrawing(const Case& setup, const Progress& progress, SizeMap sizes = {});

/// Pairs of boundary names, each pair once and in order.
std::vector<std::pair<std::string, std::string>> periodicPairs(const Case& setup);

/// What an axisymmetric case keeps of a domain with these bounds. Throws InputError if that is nothing.
Bounds upperHalf(Bounds box);

}  // namespace savflow
