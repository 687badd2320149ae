#pragma once

#include "solver/base/progress.hpp"
#include "solver/linalg/supernodes.hpp"

namespace savflow {

class Team;

/// Where a factorisation goes.
struct FactorStorage {
  double* panels;         ///< [tree.valueCount], see sweeps.hpp
  double* inversePivots;  ///< [size]
  int lanes;
  double* mirrorPanels = nullptr;  ///< Those of U^T, for a matrix that is not symmetric.
};

/// A = L D U without pivoting, by the multifrontal method. Threads take the tree's parts, and then
/// share the dense products of its top. `lower` is as for LinearSolver::factorizeLu(), or empty for U = L^T.
void factorizeByFronts(const SparseMatrix& upper, std::span<const double> lower, const SupernodeTree& tree,
                       const FactorStorage& storage, Team& team, const Progress& progress);

/// The most memory that the fronts take at one time, in bytes.
double frontBytes(const SupernodeTree& tree);

}  // namespace savflow
