#pragma once

#include <memory>
#include <vector>

#include "solver/linalg/solver_choice.hpp"

namespace savflow {

/// A direct solver for a symmetric positive definite matrix, stored whole, that orders it too.
class DefiniteSolver {
 public:
  /// Rows and columns with `leftOut` set are taken as absent.
  DefiniteSolver(const SparseMatrix& matrix, const std::vector<char>& leftOut,
                 const SolverFactory& makeSolver, const Progress& progress);

  /// For vectors of [size][components]. Entries that are left out come back as zero.
  void solve(std::span<const double> load, std::span<double> solution, int components = 1);

 private:
  std::size_t size_;
  std::unique_ptr<LinearSolver> solver_;
  std::vector<double> loads_, solutions_;
};

}  // namespace savflow
