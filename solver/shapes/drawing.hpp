#pragma once

#include "solver/base/progress.hpp"
#include "solver/case/case.hpp"
#include "solver/mesh/mesh.hpp"
#include "solver/mesh/size_map.hpp"

// Meshing what was drawn: a domain, less its bodies.
namespace savflow {

/// The same drawing in other units, or at another place, gets the same mesh. Any `sizes` overrule the case's
/// own.
Mesh meshDrawing(const Case& setup, const Progress& progress, SizeMap sizes = {});

}  // namespace savflow
