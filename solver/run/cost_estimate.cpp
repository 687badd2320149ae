#include <algorithm>
#include <cmath>

#include "solver/operators/solver_kind.hpp"
#include "solver/run/simulation.hpp"

namespace savflow {

CostEstimate estimateCost(const Mesh& mesh) {
  return {unknownsOf(mesh), directBytes(mesh)};
}

CostEstimate estimateCost(const Mesh& mesh, const Case& setup) {
  return {unknownsOf(mesh),
          takesIterativeSolver(setup, mesh, nullptr) ? iterativeBytes(setup, mesh) : directBytes(mesh)};
}

}  // namespace savflow
