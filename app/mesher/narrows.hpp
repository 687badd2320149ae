#pragma once

#include <vector>

#include "app/mesher/sizing.hpp"

// Where the boundary comes close to itself, the cells have to fit the fluid between.
namespace savflow::mesher {

/// A gap between a body and a wall, or another body, gets cells about as long as it is wide.
void refineGaps(std::vector<SizeField::Facet>& facets, int dimension);

/// Gaps, and in 2D also passages and throats. It may add sources to the trial facets.
void refineNarrows(std::vector<SizeField::Facet>& facets, const MesherJob& job, int dimension);

}  // namespace savflow::mesher
