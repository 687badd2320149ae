#include "solver/study/onset.hpp"

#include <algorithm>
#include <cmath>

#include "solver/base/text.hpp"

namespace savflow {

std::string Onset::text() const {
  const std::string bracket =
      "between the runs at Re = " + roundedText(stableAt) + " and " + roundedText(unstableAt);
  // The growth is far from linear in Re: from 20 and 80, the cylinder's onset would be 63 for 49.
  if (!reynolds || unstableAt > 1.5 * stableAt)
    return "The flow turns unstable " + bracket + ". Add values between them to find where.";
  return "The flow turns unstable at Re = " + roundedText(*reynolds, 3) + ", interpolated " + bracket + ".";
}

std::optional<Onset> findOnset(std::vector<CheckedFlow> flows) {
  std::ranges::sort(flows, {}, &CheckedFlow::reynolds);
  for (std::size_t k = 1; k < flows.size(); ++k) {
    const CheckedFlow &below = flows[k - 1], &above = flows[k];
    if (!below.stability.stable || above.stability.stable || !(above.reynolds > below.reynolds)) continue;
    const Stability::Mode& growing = above.stability.modes.front();
    Onset onset{below.reynolds, above.reynolds, std::nullopt, growing.frequency};
    // The frequency follows the speed, if that is what the study changes.
    const double slack = 0.15 + (above.reynolds - below.reynolds) / above.reynolds;
    for (const Stability::Mode& mode : below.stability.modes) {
      if (std::abs(mode.frequency - growing.frequency) > std::min(slack, 0.6) * growing.frequency) continue;
      const double share = mode.growth / (mode.growth - growing.growth);
      onset.reynolds = std::lerp(below.reynolds, above.reynolds, share);
      onset.frequency = std::lerp(mode.frequency, growing.frequency, share);
      break;
    }
    return onset;
  }
  return std::nullopt;
}

}  // namespace savflow
