#include "solver/linalg/solver_choice.hpp"

#include "solver/linalg/cluster.hpp"

namespace savflow {

SolverFactory chooseLinearSolver(const SolverOptions& options, Team& team) {
  return [options, &team](const Pattern& upper, const std::vector<int>& unknowns) {
    if (options.cluster) return options.cluster->makeSolver(upper, unknowns);
    if (options.referenceSolver) return makeCholmodSolver(upper, unknowns);
    return makePanelSolver(upper, unknowns, team);
  };
}

}  // namespace savflow
