#pragma once

#include <span>
#include <vector>

#include "solver/operators/discretisation.hpp"

namespace savflow {

/// The step matrix's columns of the moving nodes: what given boundary velocities take off the load.
class DirichletColumns {
 public:
  DirichletColumns(const Discretisation& discretisation, const Coefficients& coefficients);

  /// The product with values of BoundaryValues. Allocates only the first time that it is given this `result`.
  void apply(std::span<const double> values, SparseVector& result) const;

 private:
  const Discretisation& discretisation_;
  std::vector<int> entries_;  ///< All that share a cell with a moving node, on any rank.
  SparseMatrix columns_;      ///< A row for each boundary value, with places in `entries_`.
};

}  // namespace savflow
