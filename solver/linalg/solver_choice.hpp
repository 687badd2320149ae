#pragma once

#include <functional>

#include "solver/linalg/linear_solver.hpp"
#include "solver/linalg/solver_options.hpp"

namespace savflow {

/// Analyses a pattern, and returns the solver for it. The arguments are as LinearSolver describes them.
using SolverFactory =
    std::function<std::unique_ptr<LinearSolver>(const Pattern& upper, const std::vector<int>& unknowns)>;

/// The direct solver of a desktop. The team must outlive the factory and its solvers.
SolverFactory chooseLinearSolver(const SolverOptions& options, Team& team);

}  // namespace savflow
