#pragma once

#include <optional>

#include "solver/solution/history.hpp"

namespace savflow {

struct LiftPeriods {
  double period, cdMax, clMax;
};

/// From the last two full periods of the lift, if they agree within 2 % in length and in amplitude.
/// The history has the columns BODY_cd and BODY_cl.
std::optional<LiftPeriods> lastLiftPeriods(const History& history, const std::string& body);

}  // namespace savflow
