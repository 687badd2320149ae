#pragma once

#include "solver/case/case.hpp"
#include "solver/mesh/mesh.hpp"

namespace savflow {

/// A Reynolds number that follows the case: on the mean inflow (or else the largest given speed), and the
/// first body's size (or else the domain's smallest extent). All zero if nothing drives the flow.
/// Throws InputError as Simulation does.
struct ReynoldsNumber {
  double value = 0, velocity = 0, length = 0;
};
ReynoldsNumber reynoldsNumber(const Case& setup, const Mesh& mesh);

}  // namespace savflow
