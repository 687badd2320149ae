#pragma once

#include <array>
#include <vector>

#include "solver/fem/discretisation.hpp"

namespace savflow {

/// The force of the fluid on a patch: minus the momentum residual, summed over the patch's nodes. That
/// converges twice as fast as an integral of gradients. Where the patch ends on another, the share of the
/// other's traction that falls on the common nodes is integrated and taken off.
class ForceGauge {
 public:
  ForceGauge(const Discretisation& discretisation, const std::string& boundary);

  /// The sum over the patch's nodes of a load whose entries are `stride` apart.
  Point sum(const double* load, int stride) const;

  /// For a solution of the step matrix with this weight of M, and the sum() of its load.
  Point force(const double* solution, double mass, const Point& loadSum) const;

 private:
  int dimension_;
  std::vector<int> nodes_;
  std::array<SparseVector, 3> inertia_, stress_;  ///< For each component of the force.
};

}  // namespace savflow
