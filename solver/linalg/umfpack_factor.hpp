#pragma once

#include <span>
#include <vector>

#include "solver/linalg/sparse_matrix.hpp"

namespace savflow {

/// UMFPACK's LU factor, with pivoting. A singular matrix gives solutions that are not finite.
class UmfpackFactor {
 public:
  /// The matrix is given as for LinearSolver::factorizeLu().
  UmfpackFactor(const SparseMatrix& upper, std::span<const double> lower);
  ~UmfpackFactor();
  UmfpackFactor(const UmfpackFactor&) = delete;
  UmfpackFactor& operator=(const UmfpackFactor&) = delete;

  void solveInPlace(std::span<double> column, bool transposed) const;

 private:
  std::vector<long> start_, rows_;
  std::vector<double> values_;
  void* numeric_ = nullptr;
};

}  // namespace savflow
