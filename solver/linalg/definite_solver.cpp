#include "solver/linalg/definite_solver.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "solver/linalg/nested_dissection.hpp"

namespace savflow {

DefiniteSolver::DefiniteSolver(const SparseMatrix& matrix, const std::vector<char>& leftOut,
                               const SolverFactory& makeSolver, const Progress& progress)
    : size_(matrix.rowCount()),
      loads_(2 * LinearSolver::mostSystems * size_),
      solutions_(LinearSolver::mostSystems * size_) {
  std::vector<int> placeOf = nestedDissection(matrix), unknowns(size_);
  for (std::size_t row = 0; row < size_; ++row)
    unknowns[std::exchange(placeOf[row], -1)] = static_cast<int>(row);
  std::erase_if(unknowns, [&](int row) { return leftOut[row]; });
  if (unknowns.empty()) return;
  for (std::size_t k = 0; k < unknowns.size(); ++k) placeOf[unknowns[k]] = static_cast<int>(k);

  SparseMatrix upper;
  for (const int row : unknowns) {
    for (int entry = matrix.start[row]; entry < matrix.start[row + 1]; ++entry)
      if (placeOf[matrix.index[entry]] >= placeOf[row])
        upper.add(placeOf[matrix.index[entry]], matrix.value[entry]);
    upper.endRow();
  }
  solver_ = makeSolver(upper, unknowns);
  solver_->factorize(upper, progress);
}

void DefiniteSolver::solve(std::span<const double> load, std::span<double> solution, int components) {
  assert(load.size() == size_ * components && solution.size() == load.size());
  for (int first = 0; first < components; first += LinearSolver::mostSystems) {
    const std::size_t count = std::min(LinearSolver::mostSystems, components - first);
    std::array<SplitSystem, LinearSolver::mostSystems> systems;
    for (std::size_t s = 0; s < count; ++s) {
      systems[s] = {.load = &loads_[2 * s * size_], .solution = &solutions_[s * size_]};
      for (std::size_t row = 0; row < size_; ++row)
        loads_[2 * (s * size_ + row)] = load[row * components + first + s];
    }
    if (solver_) {
      solver_->forward({systems.data(), count});
      solver_->backward({systems.data(), count});
    }
    for (std::size_t s = 0; s < count; ++s)
      for (std::size_t row = 0; row < size_; ++row)
        solution[row * components + first + s] = solutions_[s * size_ + row];
  }
}

}  // namespace savflow
