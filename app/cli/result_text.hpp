#pragma once

#include <string>

#include "solver/case/case.hpp"
#include "solver/solution/summary.hpp"

namespace savflow::cli {

/// What a finished run prints on standard output.
std::string resultText(const Case& setup, const Summary& summary);

}  // namespace savflow::cli
