#pragma once

#include <QPointF>
#include <map>

#include "solver/solution/summary.hpp"
#include "ui/common/frame.hpp"

namespace savflow {

/// What stored frames can tell of monitors that a run did not have.
struct LateMonitors {
  std::map<std::string, std::vector<QPointF>> curves;  ///< By the history's names for them.
  std::vector<Reading> readings;
};
/// Probes are exact at each frame. Forces come from the stress on the surface, which is less accurate than a
/// monitor.
LateMonitors measureFrames(const std::vector<Frame>& frames, const std::vector<Probe>& probes,
                           const std::vector<ForceMonitor>& forces);

}  // namespace savflow
