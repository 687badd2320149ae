#pragma once

#include "solver/fem/discretisation.hpp"
#include "solver/run/summary.hpp"

namespace savflow {

/// Against the case's exact solution. `pressure` is per unit density; its error is not.
ErrorNorms errorNorms(const Discretisation& discretisation, std::span<const double> velocity, double time,
                      std::span<const double> pressure, double pressureTime);

}  // namespace savflow
