#pragma once

#include <vector>

#include "solver/fem/space.hpp"

namespace savflow {

/// A velocity at the nodes of another mesh, [node][dimension], at the nodes of `space`.
/// Where that mesh had no fluid, it is at rest.
std::vector<double> carryOver(const Mesh& from, const std::vector<double>& velocity, const Space& space);

}  // namespace savflow
