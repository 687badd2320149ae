#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "solver/linalg/linear_solver.hpp"
#include "solver/linalg/low_rank_update.hpp"
#include "solver/operators/discretisation.hpp"

namespace savflow {

/// The step matrix (see Coefficients) under the boundary conditions, and its factor.
/// Fixed nodes are left out. At a sliding node, with P its projector, it is P A P + (I - P), suitably scaled.
/// The viscous part has R b b^T too, for an outlet with the resistance R whose flow rate is b.u.
class StepSystem {
 public:
  /// Orders and analyses. Throws InputError if the factor would not fit in memory.
  StepSystem(const Discretisation& discretisation, const Progress& progress);

  /// Does nothing if the factor is already that of these coefficients.
  void factorize(const Coefficients& coefficients, const Progress& progress);
  SplitSolver& solver() { return withResistances_ ? static_cast<SplitSolver&>(*withResistances_) : *solver_; }
  std::size_t factorEntries() const { return solver_->factorEntries(); }

  /// The L2 projection onto the discretely divergence-free fields that have the same boundary values as
  /// `admissible`. Replaces the factor.
  std::vector<double> project(std::span<const double> velocity, std::span<const double> admissible,
                              const Progress& progress);

 private:
  /// Calls visit(column, node, i, entry, j) for each entry of a row, with the arguments of
  /// Operators::coupling().
  template <class Visit>
  void visitUpperRow(int place, const Visit& visit) const;
  void fillUpperTriangle(const Coefficients& coefficients);
  /// Solves with the unknowns' entries of `load`; the others of the result are zero.
  std::vector<double> solve(std::span<const double> load);
  void addResistances(double weight);
  void requireAccurate(const Coefficients& coefficients);

  const Discretisation& discretisation_;
  std::vector<int> unknowns_;  ///< For each row of the matrix, its entry in a vector of the space ...
  std::vector<int> placeOf_;   ///< ... and the reverse, or -1.
  SparseMatrix upper_;         ///< It has values only while it is factorised.
  std::unique_ptr<LinearSolver> solver_;
  std::optional<LowRankUpdate> withResistances_;
  std::optional<Coefficients> factorized_;
};

}  // namespace savflow
