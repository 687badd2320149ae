#pragma once

#include <stop_token>
#include "solver/iterative/vector_space.hpp"
#include "solver/linalg/krylov.hpp"

namespace savflow {

struct KrylovOutcome {
  std::vector<double> weights;  ///< On the basis: one for each iteration.
  double residual = 0;
};

/// GMRES from x = 0, without restarts, until the residual is `target`. `size` is the length of the load, and
/// not zero. `basis` keeps its memory, and is left with a vector more than there are weights.
KrylovOutcome solveByGmres(const VectorSpace& space, const LinearMap& matrix, const VectorSpace::Vector& load,
                           double size, double target, std::size_t mostIterations,
                           std::vector<VectorSpace::Vector>& basis, const std::stop_token& stop);

}  // namespace savflow
