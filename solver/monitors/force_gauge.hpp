#pragma once

#include <array>
#include <vector>

#include "solver/operators/discretisation.hpp"
#include "solver/solution/extrapolated.hpp"
#include "solver/solution/momentum_solve.hpp"
#include "solver/solution/solution.hpp"
#include "solver/solution/state_archive.hpp"

namespace savflow {

/// The force of the fluid on a patch, per unit density: minus the momentum residual, summed over the patch's
/// nodes. That converges twice as fast as an integral of gradients. Where the patch ends on another, the
/// share of the other's traction that falls on the common nodes is integrated and taken off.
class ForceGauge {
 public:
  ForceGauge(const Discretisation& discretisation, int patch);

  void observe(const MomentumSolve& solve);
  /// Carries the last solve's force to the solution's time, and returns it.
  Point advance(const Solution& solution);
  /// NaN before the first advance().
  Point value() const;

  void forget() { series_ = {}; }
  void exchange(const StateArchive& archive, const std::string& name);

 private:
  /// The residual's weights for one component.
  struct Weights {
    SparseVector load;             ///< On MomentumSolve::boundaryLoad
    SparseVector inertia, stress;  ///< On u^
    SparseVector pressure;         ///< On p^
  };

  std::vector<Weights> components_;
  Point withoutPressure_{};
  Extrapolated series_;
};

}  // namespace savflow
