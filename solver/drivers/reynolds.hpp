#pragma once

#include <vector>

#include "solver/drivers/reynolds_number.hpp"
#include "solver/operators/flow_scales.hpp"

namespace savflow {

/// The patches of bodies: those with a force monitor, and those that are drawn.
std::vector<const Patch*> bodyPatches(const Case& setup, const Mesh& mesh);

/// As in reynolds_number.hpp, for a caller that has these parts already.
ReynoldsNumber reynoldsNumber(const Case& setup, const Space& space, const Constraints& constraints,
                              const BoundaryValues& boundaryValues, const FlowScales& scales);

}  // namespace savflow
