#pragma once

#include <optional>
#include <string>
#include <vector>

#include "solver/case/case.hpp"
#include "solver/solution/summary.hpp"

namespace savflow {

/// The flow through a duct, from the readings of its boundaries.
struct ThroughFlow {
  struct Opening {
    std::string name;
    double flowRate, pressure;  ///< The rate is outwards.
    double share;               ///< Of all that enters, or of all that leaves.
    std::optional<double> flowRateError, pressureError, shareError;
  };
  std::vector<Opening> openings;
  /// From those where fluid enters to those where it leaves, each weighted by its flow rate. Not for periodic
  /// ones.
  std::optional<double> pressureDrop, pressureDropError;
};

/// With `mean`, from the means over the settled part of a run in time.
ThroughFlow throughFlow(const Case& setup, const Summary& summary, bool mean = false);

}  // namespace savflow
