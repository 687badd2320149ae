#pragma once

#include <functional>
#include <span>
#include <vector>

#include "solver/linalg/sparse_matrix.hpp"

// Eigen's iterative solvers, kept out of other files' compile time.
namespace savflow {

/// Solves to round-off with a symmetric positive definite matrix, stored whole. Throws InputError if it
/// cannot.
std::vector<double> solveByConjugateGradients(const SparseMatrix& matrix, const std::vector<double>& load);

using LinearMap = std::function<void(std::span<const double> in, std::span<double> out)>;

/// Improves `x` until the residual is `tolerance` times the load. Returns whether it got there.
bool solveByBiCgStab(const LinearMap& matrix, const LinearMap& preconditioner, std::span<const double> load,
                     std::span<double> x, double tolerance);

struct KrylovOutcome {
  int iterations = 0;
  double residual = 0;  ///< Over the load.
};

/// From x = 0, without restarts, until the residual is `tolerance` times the load.
KrylovOutcome solveByGmres(const LinearMap& matrix, std::span<const double> load, std::span<double> x,
                           double tolerance, int mostIterations);

}  // namespace savflow
