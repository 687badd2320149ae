#include <algorithm>
#include <cmath>

#include "solver/run/simulation.hpp"

namespace savflow {

// Fitted to measured peaks (docs/performance.md).
// A row of the factor grows as log n in 2D, and as n^(1/3) in 3D.
CostEstimate estimateCost(const Mesh& mesh) {
  const long unknowns = static_cast<long>(mesh.dimension) * mesh.nodeCount() + mesh.vertexCount;
  const auto n = static_cast<double>(unknowns);
  const double bytesEach =
      mesh.dimension == 2 ? 900 + 8 * std::max(11 * std::log2(n) - 85, 20.0) : 2400 + 8 * 14 * std::cbrt(n);
  return {unknowns, 2e7 + n * bytesEach};
}

}  // namespace savflow
