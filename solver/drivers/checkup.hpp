#pragma once

#include <vector>

#include "solver/operators/discretisation.hpp"
#include "solver/solution/summary.hpp"

// What can be said of a case before it runs.
namespace savflow {

/// Throws InputError for a case that cannot work, and returns the warnings about one that can.
std::vector<Notice> checkBeforeRun(const FlowData& flow, const FlowScales& scales);

/// Whether epsilon alone shows the flow to be visibly compressible, so that checkBeforeRun() warns of it.
bool looksCompressible(const FlowData& flow, const FlowScales& scales);

}  // namespace savflow
