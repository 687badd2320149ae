#include "solver/linalg/linear_solver.hpp"

#include <utility>

namespace savflow {

TwoSolveSolver::TwoSolveSolver(std::vector<int> unknowns)
    : unknowns_(std::move(unknowns)), columns_(2 * mostSystems * unknowns_.size()) {}

void TwoSolveSolver::forward(std::span<SplitSystem> systems) {
  for (std::size_t s = 0; s < systems.size(); ++s)
    for (std::size_t side = 0; side < 2; ++side)
      for (std::size_t k = 0; k < size(); ++k)
        columns_[(2 * s + side) * size() + k] = systems[s].load[2 * unknowns_[k] + side];
  solveInPlace(columns_.data(), 2 * static_cast<int>(systems.size()), false);
  for (std::size_t s = 0; s < systems.size(); ++s) {
    SplitSystem& system = systems[s];
    system.cb = system.cc = 0;
    for (std::size_t k = 0; k < size(); ++k) {
      const double c = system.load[2 * unknowns_[k] + 1];
      system.cb += c * columns_[2 * s * size() + k];
      system.cc += c * columns_[(2 * s + 1) * size() + k];
    }
  }
}

void TwoSolveSolver::backward(std::span<SplitSystem> systems) {
  for (std::size_t s = 0; s < systems.size(); ++s)
    for (std::size_t k = 0; k < size(); ++k)
      systems[s].solution[unknowns_[k]] =
          columns_[2 * s * size() + k] - systems[s].q * columns_[(2 * s + 1) * size() + k];
}

void TwoSolveSolver::solve(std::span<const double> load, std::span<double> x, bool transposed) {
  for (std::size_t k = 0; k < size(); ++k) columns_[k] = load[unknowns_[k]];
  solveInPlace(columns_.data(), 1, transposed);
  for (std::size_t k = 0; k < size(); ++k) x[unknowns_[k]] = columns_[k];
}

}  // namespace savflow
