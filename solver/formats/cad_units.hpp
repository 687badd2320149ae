#pragma once

#include <string>

#include "solver/formats/input_file.hpp"

namespace savflow {

/// Of a STEP or an IGES file: a name from lengthUnits, or empty.
std::string declaredUnit(const InputFile& file);

}  // namespace savflow
