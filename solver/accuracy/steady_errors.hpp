#pragma once

#include "solver/accuracy/error_estimate.hpp"
#include "solver/schemes/steady_equations.hpp"

namespace savflow {

/// For the steady flow x. It may replace the factor of the equations.
ErrorEstimate steadyErrors(const Discretisation& discretisation, SteadyEquations& equations,
                           std::span<const double> x, const std::vector<Goal>& goals,
                           const Progress& progress);

}  // namespace savflow
