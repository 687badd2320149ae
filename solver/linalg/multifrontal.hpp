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
};

/// A = L D L^T without pivoting, by the multifrontal method. Threads take the tree's parts, and then
/// share the dense products of its top.
void factorizeByFronts(const SparseMatrix& upper, const SupernodeTree& tree, const FactorStorage& storage,
                       Team& team, const Progress& progress);

/// The most memory that the fronts take at one time, in bytes.
double frontBytes(const SupernodeTree& tree);

}  // namespace savflow
