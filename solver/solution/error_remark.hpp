#pragma once

#include <algorithm>
#include <string_view>
#include "solver/case/queries.hpp"
#include "solver/solution/summary.hpp"

namespace savflow {

/// What the error bars of a run cover, or why it has none.
inline std::string_view errorRemark(const Case& setup, const Summary& summary) {
  if (std::ranges::any_of(summary.readings,
                          [](const Reading& reading) { return reading.key.ends_with("_error"); }))
    return solvesSteady(setup) ? "± is the error of the mesh and the solver. It does not cover the model or "
                                 "the size of the domain."
                               : "± is the error of the mesh, the step and the length of the run. It does "
                                 "not cover the model or the size of the domain.";
  if (setup.solve.accuracy || (solvesSteady(setup) && setup.solve.checks))
    return "The error of the mesh is not known yet.";
  return "The error of the mesh is not checked. Ask for an accuracy to get it.";
}

}  // namespace savflow
