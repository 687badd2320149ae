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

  /// `base` has its factor, and must keep it. `size` is that of the vectors. On ranks, it and this set only
  /// the entries that the rank owns.
  LowRankUpdate(SplitSolver& base, const std::vector<Term>& terms, std::size_t size, bool symmetric = true,
                Ranks ranks = Ranks());

  void forward(std::span<SplitSystem> systems) override;
  void backward(std::span<SplitSystem> systems) override;
  void solve(std::span<const double> load, std::span<double> x, bool transposed) override;

 private:
  using Vectors = std::vector<std::vector<double>>;

  const Vectors& adjoints() const { return adjoints_.empty() ? responses_ : adjoints_; }

  SplitSolver& base_;
  Ranks ranks_;
  Vectors responses_;             ///< Z = A^-1 V: [term][size]
  Vectors adjoints_;              ///< Y = A^-T V, or empty where that is Z
  std::vector<double> coupling_;  ///< (1/weight + V^T Z)^-1: [term][term]
  std::vector<double> products_;  ///< Y^T b, Y^T c and Z^T c: [system][term][3]
};

}  // namespace savflow
