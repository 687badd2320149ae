#include "solver/linalg/solver_choice.hpp"

namespace savflow {

SolverFactory chooseLinearSolver(const SolverOptions& options, Team& team) {
  return [options, &team](const Pattern& upper, const std::vector<int>& unknowns) {
    if (options.referenceSolver) return makeCholmodSolver(upper, unknowns);
    return makePanelSolver(upper, unknowns, team);
  };
}

}  // namespace savflow
