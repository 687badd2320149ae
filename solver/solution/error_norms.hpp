#pragma once

#include "solver/operators/discretisation.hpp"
#include "solver/solution/solution.hpp"
#include "solver/solution/summary.hpp"

namespace savflow {

/// Against the case's exact solution. The pressure is taken at the time for which it was solved.
ErrorNorms errorNorms(const Discretisation& discretisation, const Solution& solution);

}  // namespace savflow
