#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "solver/linalg/linear_solver.hpp"
#include "solver/linalg/low_rank_update.hpp"
#include "solver/operators/convection_matrix.hpp"
#include "solver/operators/scalar_jacobian.hpp"

namespace savflow {

/// The step matrix (see Coefficients) under the boundary conditions, and its factor.
/// Fixed nodes are left out. At a sliding node, with P its projector, it is P A P + (I - P), suitably scaled.
/// The viscous part has R b b^T too, for an outlet with the resistance R whose flow rate is b.u.
class StepSystem {
 public:
  /// Orders and analyses. Throws InputError if the factor would not fit in memory.
  /// With `scalars` its vectors go on with those, and it has their Jacobians, which every factor then needs.
  StepSystem(const Discretisation& discretisation, const Progress& progress,
             std::vector<const ScalarJacobian*> scalars = {});

  /// Does nothing if the factor is already that of these coefficients.
  void factorize(const Coefficients& coefficients, const Progress& progress);
  /// With convection in the matrix. A factor that proves inaccurate is made again with pivoting.
  void factorize(const Coefficients& coefficients, const ConvectionMatrix& convection,
                 const Progress& progress);
  /// Solves with the unknowns' entries of `load`; the others of the result are zero.
  std::vector<double> solve(std::vector<double> load, bool transposed = false);
  bool hasRoomForLu() const;
  SplitSolver& solver() { return withResistances_ ? static_cast<SplitSolver&>(*withResistances_) : *solver_; }
  std::size_t factorEntries() const { return solver_->factorEntries(); }

  /// The L2 projection onto the discretely divergence-free fields that have the same boundary values as
  /// `admissible`. Replaces the factor.
  std::vector<double> project(std::span<const double> velocity, std::span<const double> admissible,
                              const Progress& progress);

 private:
  /// Calls visit(column, node, i, entry, j) for each entry of a row, with the arguments of
  /// Operators::coupling(). Past the pressure, i and j count the scalars.
  template <class Visit>
  void visitUpperRow(int place, const Visit& visit) const;
  /// Sets the values of `upper_`. With convection, it returns those of the lower triangle.
  std::vector<double> fill(const Coefficients& coefficients, const ConvectionMatrix* convection);
  void requireRoomForLu() const;
  /// Of all that is not symmetric, for unknown i of the row's node and j of the node at `entry`.
  double carried(const ConvectionMatrix& convection, std::size_t entry, int i, int j) const;
  void addResistances(double weight, bool symmetric);
  double factorError(const Coefficients& coefficients, const ConvectionMatrix* convection);

  const Discretisation& discretisation_;
  std::vector<const ScalarJacobian*> scalars_;
  int size_;                   ///< Of a vector.
  std::vector<int> unknowns_;  ///< For each row of the matrix, its entry in a vector of the space ...
  std::vector<int> placeOf_;   ///< ... and the reverse, or -1.
  SparseMatrix upper_;         ///< It has values only while it is factorised.
  std::vector<int>
      mirrors_;  ///< For each pair of nodes, the entry of the pair in reverse. For LU factors only.
  std::unique_ptr<LinearSolver> solver_;
  std::unique_ptr<LinearSolver> unpivoted_;  ///< Set aside while one that pivots stands in.
  std::optional<LowRankUpdate> withResistances_;
  std::optional<Coefficients> factorized_;
};

}  // namespace savflow
