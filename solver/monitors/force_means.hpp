#pragma once

#include <optional>
#include <string>

#include "solver/solution/history.hpp"

namespace savflow {

struct ForceMeans {
  double from, to;  ///< The time that they cover.
  double cdMean, clMean;
  double cdRms, clRms;              ///< About the means.
  std::optional<double> frequency;  ///< The lift's strongest, unless its oscillation is dying away.
};

/// Over the settled part of the run: whole cycles if the force oscillates, whether or not they are alike.
/// The start-up is cut off where that gives the mean the least standard error (White's MSER rule).
/// The history has the columns BODY_cd and BODY_cl. Nothing if it has no two rows of them.
std::optional<ForceMeans> forceMeans(const History& history, const std::string& body);

}  // namespace savflow
