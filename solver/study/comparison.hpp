#pragma once

#include <optional>

#include "solver/solution/snapshot.hpp"
#include "solver/solution/summary.hpp"

namespace savflow {

/// The norms of a flow's difference from a finer one, on the flow's own mesh. Pressures lose their mean.
ErrorNorms difference(const Snapshot& flow, const Snapshot& finer);

struct Measurement {
  double parameter = 0;
  double error = 0;
};

/// The p for which both errors are C (parameter^p - reference^p), where `reference` is the parameter of
/// the run that they are measured against, or 0 for an exact solution. Nothing if there is no such p.
std::optional<double> observedOrder(Measurement a, Measurement b, double reference = 0);

}  // namespace savflow
