#pragma once

#include "solver/case/case.hpp"
#include "solver/mesh/mesh.hpp"

namespace savflow {

/// The diameter or the chord of the smallest connected piece of wall, and at most the domain's shortest side.
double smallestObstacle(const Mesh& mesh, const std::vector<Boundary>& conditions);

}  // namespace savflow
