#pragma once

#include "app/mesher/entities.hpp"
#include "solver/case/case.hpp"
#include "solver/shapes/solid_file.hpp"

// STEP, BREP and IGES files, through OpenCASCADE.
namespace savflow::mesher {

/// The volumes of the file. They are not yet synchronised. Throws InputError.
Entities addCad(const Shape& shape);

SolidInfo describeCad(const Shape& shape);

}  // namespace savflow::mesher
