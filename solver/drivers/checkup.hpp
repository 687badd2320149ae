#pragma once

#include <optional>
#include <span>
#include <vector>

#include "solver/operators/discretisation.hpp"
#include "solver/solution/summary.hpp"

// What can be said of a case before it runs.
namespace savflow {

/// Throws InputError for a case that cannot work, and returns the warnings about one that can.
std::vector<Notice> checkBeforeRun(const FlowData& flow, const FlowScales& scales);

/// The share of the velocity that the penalty may take before the flow counts as visibly compressible.
constexpr double visibleCompression = 0.01;
/// Whether epsilon alone shows it, so that checkBeforeRun() warns of it.
bool looksCompressible(const FlowData& flow, const FlowScales& scales);
Notice compressibleNotice(const Case& setup, double compression);

/// A notice whose mend multiplies the cell sizes by `factor`, unless the mesh is from a file.
Notice refineNotice(Notice::Severity severity, const std::string& finding, const Case& setup, double factor);

/// If fluid enters through an open boundary far faster than the case can drive it. It brings its own energy,
/// so q does not see that. The message starts with `when`.
std::optional<Notice> jetNotice(const Discretisation& discretisation, std::span<const double> velocity,
                                const std::string& when);

/// With the mend of the direct solver.
Notice noConvergenceNotice(const std::string& message,
                           Notice::Severity severity = Notice::Severity::Unreliable);

}  // namespace savflow
