#pragma once

#include <span>
#include <vector>

namespace savflow {

/// Values that are solved for within a step, carried to its end along the line through the last two.
struct Extrapolated {
  /// `reach` is Solution's.
  void push(std::span<const double> sample, double reach) {
    now.resize(sample.size());
    if (solved.size() != sample.size()) solved.assign(sample.begin(), sample.end());
    for (std::size_t k = 0; k < sample.size(); ++k) {
      now[k] = sample[k] + reach * (sample[k] - solved[k]);
      solved[k] = sample[k];
    }
  }

  std::vector<double> solved;  ///< As the last step gave them. Empty before the first.
  std::vector<double> now;
};

}  // namespace savflow
