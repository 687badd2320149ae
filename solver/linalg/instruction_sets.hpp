#pragma once

#include <string>
#include <vector>

namespace savflow {

/// The instruction sets that the kernels are built for and this processor has, best first.
std::vector<std::string> instructionSets();

/// Makes solvers that are set up from now on use this one; empty restores the best. For tests and benchmarks.
void useInstructionSet(const std::string& name);

}  // namespace savflow
