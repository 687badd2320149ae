#pragma once

#include "solver/operators/discretisation.hpp"
#include "solver/solution/solution.hpp"

namespace savflow {

/// The variance about `mean` that a steady scalar loses between inlets and outlets beyond what its diffusion
/// explains, per unit of flow. That is the mesh's doing, where a front is thinner than the cells. Zero if a
/// wall or a needle feeds the scalar, since the budget is then not known. All ranks call it.
double falseMixing(const Discretisation& discretisation, int scalar, const Solution& solution, double mean);

}  // namespace savflow
