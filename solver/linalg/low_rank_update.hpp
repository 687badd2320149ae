#pragma once

#include <vector>

#include "solver/linalg/linear_solver.hpp"

namespace savflow {

/// Solves with  A + sum of weight v v^T  by the factor of A and Woodbury's identity, so that terms which
/// couple many unknowns add nothing to the factor. Its sweeps do not allocate.
class LowRankUpdate final : public SplitSolver {
 public:
  struct Term {
    SparseVector vector;
    double weight;  ///< Positive
  };

  /// `base` has its factor, and must keep it. `size` is that of the vectors.
  LowRankUpdate(SplitSolver& base, const std::vector<Term>& terms, std::size_t size);

  void forward(std::span<SplitSystem> systems) override;
  void backward(std::span<SplitSystem> systems) override;

 private:
  SplitSolver& base_;
  std::vector<std::vector<double>> responses_;  ///< Z = A^-1 V: [term][size]
  std::vector<double> coupling_;                ///< (1/weight + V^T Z)^-1: [term][term]
  std::vector<double> products_;                ///< Z^T b and Z^T c: [system][term][2]
};

}  // namespace savflow
