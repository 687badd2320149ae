#pragma once

#include "solver/mesh/mesh.hpp"

#include <vector>

namespace savflow {

/// Gives the cells on either side of a wall nodes of their own, except along its free edge, so that the
/// pressure can jump across it. `joined` holds the two sides of every inner facet that is no wall.
void partAlongWalls(Mesh& mesh, const std::vector<std::array<Facet, 2>>& joined,
                    const std::vector<Facet>& walls);

}  // namespace savflow
