#pragma once

#include "solver/base/progress.hpp"
#include "solver/case/case.hpp"

namespace savflow {

/// The case's geometry, with each file that proves flat as a drawing of settled regions: the fluid for the
/// domain, and all for a body. What the user should know of them goes to `warnings`. Throws InputError.
Geometry withFlatFiles(const Case& setup, std::vector<std::string>& warnings, const Progress& progress);

}  // namespace savflow
