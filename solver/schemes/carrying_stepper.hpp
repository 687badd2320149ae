#pragma once

#include "solver/schemes/stepper.hpp"

#include <memory>

namespace savflow {

/// Any scheme, with the case's scalars. Each solve of the flow has their forces, extrapolated to its time,
/// and then its velocity carries them.
std::unique_ptr<Stepper> carrying(std::unique_ptr<Stepper> flow, const Discretisation& discretisation);

}  // namespace savflow
