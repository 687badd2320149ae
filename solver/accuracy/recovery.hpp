#pragma once

#include <span>
#include <vector>
#include "solver/accuracy/bubbles.hpp"
#include "solver/operators/discretisation.hpp"

namespace savflow {

/// What polynomials of one degree more, fitted about each vertex, say that the space misses of a flow.
struct Recovery {
  std::vector<Bubbles::Amount> error;  ///< For each bubble.
  /// For each vertex of the mesh, weights on any vector of the space. They give the vertex's share of that
  /// vector's error, weighted by `residuals`.
  std::vector<SparseVector> weights;
};

/// `residuals` has an entry for each bubble, or none.
Recovery recover(const Discretisation& discretisation, const Bubbles& bubbles,
                 std::span<const double> velocity, std::span<const double> pressure,
                 std::span<const Bubbles::Amount> residuals = {});

}  // namespace savflow
