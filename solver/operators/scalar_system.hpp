#pragma once

#include "solver/operators/discretisation.hpp"

#include <memory>
#include <span>
#include <vector>

namespace savflow {

/// The LU factor of a matrix of one scalar, without its held nodes. Vectors are [nodeCount].
class ScalarSystem {
 public:
  /// Orders and analyses. Throws InputError if the factor would not fit in memory.
  ScalarSystem(const Discretisation& discretisation, const ScalarData& data);

  /// `values` have the pattern of Operators::mass.
  void factorize(std::span<const double> values, const Progress& progress);
  /// Leaves the held entries of `x` alone. `pairs` are the load and a zero. Does not allocate.
  void solve(const double* pairs, std::span<double> x);
  /// The held entries of the result are zero.
  std::vector<double> solve(std::span<const double> load, bool transposed);

 private:
  SparseMatrix upper_;
  std::vector<int> entries_,
      mirrors_;  ///< For each entry of `upper_`, its own and its mirror's in that pattern.
  std::unique_ptr<LinearSolver> solver_;  ///< Null if every node is held.
};

}  // namespace savflow
