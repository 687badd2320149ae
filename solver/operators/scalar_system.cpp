#include "solver/operators/scalar_system.hpp"

#include "solver/operators/elimination_order.hpp"
#include "solver/operators/memory_check.hpp"

namespace savflow {

ScalarSystem::ScalarSystem(const Discretisation& discretisation, const ScalarData& data) {
  const Space& space = discretisation.space;
  discretisation.unknowns.wait();  // METIS serves one thread at a time.
  std::vector<int> nodes, placeOf(space.nodeCount, -1);
  for (const int entry : eliminationOrder(space, discretisation.constraints, {&data, 1})) {
    if (entry < space.size()) continue;
    placeOf[entry - space.size()] = static_cast<int>(nodes.size());
    nodes.push_back(entry - space.size());
  }
  if (nodes.empty()) return;
  const Pattern& pairs = discretisation.operators.mass;
  const std::vector<int> mirrors = pairs.mirrors();
  for (const int node : nodes) {
    for (int entry = pairs.start[node]; entry < pairs.start[node + 1]; ++entry) {
      if (placeOf[pairs.index[entry]] < placeOf[node]) continue;
      upper_.add(placeOf[pairs.index[entry]], 0);
      entries_.push_back(entry);
      mirrors_.push_back(mirrors[entry]);
    }
    upper_.endRow();
  }
  solver_ = discretisation.makeSolver(upper_, nodes);
  requireMemory(2 * solver_->factorBytes(), discretisation.setup, *space.mesh, discretisation.cluster.get());
}

void ScalarSystem::factorize(std::span<const double> values, const Progress& progress) {
  std::vector<double> lower(entries_.size());
  for (std::size_t k = 0; k < entries_.size(); ++k) {
    upper_.value[k] = values[entries_[k]];
    lower[k] = values[mirrors_[k]];
  }
  if (solver_) solver_->factorizeLu(upper_, lower, progress);
}

void ScalarSystem::solve(const double* pairs, std::span<double> x) {
  if (solver_) solver_->solveUnsplit({.load = pairs, .solution = x.data()});
}

std::vector<double> ScalarSystem::solve(std::span<const double> load, bool transposed) {
  std::vector<double> x(load.size());
  if (solver_) solver_->solve(load, x, transposed);
  return x;
}

}  // namespace savflow
