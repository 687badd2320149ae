#pragma once

#include <optional>
#include <span>
#include <vector>

#include "solver/linalg/krylov.hpp"
#include "solver/operators/cell_pass.hpp"
#include "solver/operators/loads.hpp"
#include "solver/operators/open_boundary.hpp"
#include "solver/operators/step_system.hpp"
#include "solver/solution/momentum_solve.hpp"

namespace savflow {

/// What the SAV schemes settle to, with q = 1 and without their penalty, and Newton's steps for it:
///
///   (nu K + G) u + share N(u) - B^T p = f,   B u = 0.
///
/// `share` is 1 for the case itself; less of it lowers the Reynolds number. Vectors are those of the Space.
class SteadyEquations {
 public:
  SteadyEquations(const Discretisation& discretisation, const Progress& progress);

  /// Factorises the derivative at this velocity, plus `mass` times M.
  void linearise(std::span<const double> x, double share, double mass, const Progress& progress);
  /// How far the convecting flow is from that of the factor, as a share of itself. Infinite without a factor.
  double distanceFromFactor(std::span<const double> x, double share) const;
  /// With the factor.
  std::vector<double> solve(std::vector<double> load) { return system_.solve(std::move(load)); }

  /// The factor's answer to the residual: Newton's step if it was made at x, and else a measure of the error.
  std::vector<double> correction(std::span<const double> x, double share);
  /// Turns that into Newton's step, by GMRES with the factor as the preconditioner. It leaves the pressure as
  /// it is, which the next correction puts right.
  KrylovOutcome refine(std::span<const double> x, double share, std::vector<double>& correction,
                       double tolerance, int mostIterations, const Progress& progress);

  /// The residual of the case's own equations, without even the least penalty.
  std::vector<double> exactResidual(std::span<const double> x);
  /// Subtracts the transpose of the factor's derivative, times a velocity, from `load`.
  void subtractTransposed(const SparseVector& velocity, std::vector<double>& load) const;
  std::vector<double> solveTransposed(std::vector<double> load) {
    return system_.solve(std::move(load), true);
  }

  /// For the monitors, over a unit of time. It is good until the next call, and while x is.
  MomentumSolve describe(std::span<const double> x, double share);

 private:
  /// N(u), with the backflow term.
  std::vector<double> convection(std::span<const double> x, CellSums* sums = nullptr);
  /// f less the left-hand side, also on the rows of fixed nodes.
  std::vector<double> residual(std::span<const double> x, double share,
                               std::span<const double> carried) const;

  const Discretisation& discretisation_;
  Coefficients matrix_;
  double leastMass_;  ///< Keeps the factor regular where no wall holds the fluid.
  StepSystem system_;
  CellPass cells_;
  OpenBoundary openBoundary_;
  SplitLoad pass_;
  Loads::Values loads_;
  std::vector<double> factoredFlow_;  ///< share u, or empty without a factor
  std::optional<ConvectionMatrix> factoredConvection_;
  std::vector<double> boundaryLoad_, divergence_;
};

/// Over the nodes.
double velocityRms(const Space& space, std::span<const double> x);

}  // namespace savflow
