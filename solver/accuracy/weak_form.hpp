#pragma once

#include "solver/operators/discretisation.hpp"
#include "solver/space/jets.hpp"

namespace savflow {

/// The steady equations at a point of a cell, as weights on the test function.
inline Jet weakForm(const Discretisation& discretisation, int cell, const Jet& flow) {
  const double divergence = flow.divergence();
  Jet result{.velocity = flow.slopeAlong(flow.velocity) + divergence * flow.velocity,
             .pressure = -divergence};
  for (int i = 0; i < 3; ++i) {
    result.gradient[i] = discretisation.setup.fluid.viscosity * flow.gradient[i];
    result.gradient[i][i] += discretisation.gradDiv[cell] * divergence - flow.pressure;
  }
  return result;
}

/// Their derivative. They are quadratic, so that a central difference gives it.
inline Jet weakFormChange(const Discretisation& discretisation, int cell, const Jet& flow,
                          const Jet& change) {
  Jet more = flow, less = flow;
  more.add(0.5, change);
  less.add(-0.5, change);
  Jet result = weakForm(discretisation, cell, more);
  result.add(-1, weakForm(discretisation, cell, less));
  return result;
}

}  // namespace savflow
