#pragma once

#include <functional>
#include <span>
#include <vector>

#include <optional>
#include "solver/linalg/ranks.hpp"
#include "solver/linalg/sparse_matrix.hpp"

namespace savflow {

/// Of a matrix on ranks: this one has the first `owned` rows in full.
struct SharedRows {
  Ranks ranks{};
  std::optional<int> owned;
  std::function<void(std::span<double>)> spread;  ///< Sets the other entries of a vector.
};

/// Solves to round-off with a symmetric positive definite matrix, stored whole. Throws InputError if it
/// cannot.
std::vector<double> solveByConjugateGradients(const SparseMatrix& matrix, const std::vector<double>& load,
                                              const SharedRows& shared = {});

using LinearMap = std::function<void(std::span<const double> in, std::span<double> out)>;

/// Improves `x` until the residual is `tolerance` times the load. Returns whether it got there.
bool solveByBiCgStab(const LinearMap& matrix, const LinearMap& preconditioner, std::span<const double> load,
                     std::span<double> x, double tolerance);

}  // namespace savflow
