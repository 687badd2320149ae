#pragma once

#include <span>
#include <vector>

#include "solver/operators/discretisation.hpp"

namespace savflow {

/// The step matrix's columns of the moving nodes: what given boundary velocities take off the load.
class DirichletColumns {
 public:
  DirichletColumns(const Discretisation& discretisation, const Coefficients& coefficients);

  /// The product with values of BoundaryValues. On a desktop it allocates only the first time that it is
  /// given this `result`.
  void apply(std::span<const double> values, SparseVector& result) const;

 private:
  const Discretisation& discretisation_;
  std::vector<int> entries_;  ///< All that share a cell with a moving node, or lie on a resistance.
  SparseMatrix columns_;      ///< A row for each boundary value, with places in `entries_`.
  /// A moving wall adds to the flow rate of an outlet that ends on it.
  struct Outlet {
    SparseVector rate;  ///< On the boundary values that this rank owns.
    SparseVector load;  ///< For a unit of that, by places in `entries_`.
  };
  std::vector<Outlet> outlets_;
};

}  // namespace savflow
