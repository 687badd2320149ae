#pragma once

#include <optional>

#include "app/mesher/entities.hpp"
#include "solver/case/case.hpp"

// Shapes as entities of Gmsh's model.
namespace savflow::mesher {

/// The OpenCASCADE curves, surfaces or volumes of any shape but a surface file. They are not yet
/// synchronised.
Entities addShape(const Shape& shape, std::optional<double> extrude);

}  // namespace savflow::mesher
