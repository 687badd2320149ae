#pragma once

#include <vector>

#include "solver/boundary/boundary_values.hpp"

namespace savflow {

/// The scheme's equations hold for x/L and u/U, so that the flow does not depend on the case's units.
struct FlowScales {
  double velocity = 1;  ///< U: the case's, or else `speed`.
  double length = 1;    ///< L: the case's, or else the side of a square or cube as large as the domain.
  double speed = 1;     ///< The largest speed that the case's data gives, or lets one expect.
  bool driven = true;   ///< If nothing moves the fluid, `speed` is only a stand-in.
};

/// Times from 0 to the end at which data that depends on time is looked at before a run.
std::vector<double> sampleTimes(const Case& setup, bool dependsOnTime);

FlowScales flowScales(const Case& setup, const Space& space, const std::vector<Boundary>& conditions,
                      const BoundaryValues& boundaryValues);

/// The edge of a regular triangle or tetrahedron as large as the cell.
double cellSize(const Mesh& mesh, int cell);

/// The grad-div coefficient gamma of each cell.
std::vector<double> gradDivCoefficients(const Case& setup, const Mesh& mesh, const FlowScales& scales);

}  // namespace savflow
