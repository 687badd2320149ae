#pragma once

#include <algorithm>
#include <cmath>
#include <span>

namespace savflow {

/// Empty at first.
struct ValueRange {
  void add(double value) {
    low = std::min(low, value);
    high = std::max(high, value);
  }
  double width() const { return high > low ? high - low : 0; }
  double middle() const { return (low + high) / 2; }
  bool empty() const { return low > high; }

  static ValueRange of(std::span<const double> values) {
    ValueRange range;
    for (const double value : values) range.add(value);
    return range;
  }

  double low = HUGE_VAL, high = -HUGE_VAL;
};

}  // namespace savflow
