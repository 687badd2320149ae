#pragma once

#include <optional>

#include "solver/run/history.hpp"

namespace savflow {

struct LiftPeriods {
  double period, cdMax, clMax;
};

/// From the last two full periods of the lift, if they agree within 2 % in length and in amplitude.
/// The drag coefficient is in `cdColumn`, and the lift's in the next.
std::optional<LiftPeriods> lastLiftPeriods(const History& history, std::size_t cdColumn);

}  // namespace savflow
