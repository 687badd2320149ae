#pragma once

#include <optional>
#include <string>
#include <vector>

#include "solver/solution/summary.hpp"

namespace savflow {

struct CheckedFlow {
  double reynolds = 0;
  Stability stability;
  std::optional<double> value;  ///< Of the key that is varied.
};

struct Onset {
  double stableAt = 0, unstableAt = 0;  ///< The Reynolds numbers on either side.
  /// Where the growth of the unstable mode, interpolated, is zero. Empty if the stable flow does not list it.
  std::optional<double> reynolds;
  double frequency = 0;
  std::string
      value;  ///< The key's there, with the digits that its two values allow. Empty if it is no number.

  std::string text(const std::string& key = {}) const;
};

/// The first change from stable to unstable as the Reynolds number rises.
std::optional<Onset> findOnset(std::vector<CheckedFlow> flows);

}  // namespace savflow
