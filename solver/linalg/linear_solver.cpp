#include "solver/linalg/linear_solver.hpp"

#include <array>
#include <utility>

namespace savflow {

TwoSolveSolver::TwoSolveSolver(std::vector<int> unknowns, Ranks ranks)
    : ranks_(ranks), unknowns_(std::move(unknowns)), columns_(2 * mostSystems * unknowns_.size()) {}

void TwoSolveSolver::forward(std::span<SplitSystem> systems) {
  for (std::size_t s = 0; s < systems.size(); ++s)
    for (std::size_t side = 0; side < 2; ++side)
      for (std::size_t k = 0; k < size(); ++k)
        columns_[(2 * s + side) * size() + k] = systems[s].load[2 * unknowns_[k] + side];
  solveInPlace(columns_.data(), 2 * static_cast<int>(systems.size()), false);
  for (std::size_t s = 0; s < systems.size(); ++s) {
    std::array<double, 2> products{};
    for (std::size_t k = 0; k < size(); ++k) {
      const double c = systems[s].load[2 * unknowns_[k] + 1];
      products[0] += c * columns_[2 * s * size() + k];
      products[1] += c * columns_[(2 * s + 1) * size() + k];
    }
    ranks_.sum(products);
    systems[s].cb = products[0];
    systems[s].cc = products[1];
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
