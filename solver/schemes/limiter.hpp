#pragma once

#include "solver/boundary/scalar_data.hpp"

#include <span>
#include <vector>

namespace savflow {

/// The share of its range by which a scalar may pass its bounds. A resolved field stays within it, and is
/// left alone.
constexpr double boundsSlack = 0.005;

/// Keeps a scalar within its bounds, and its total as it is: what a node has too much of goes to the nearest
/// that have room. All nodes hand on at once, so that no numbering and no division among ranks has a say.
/// Only its constructor allocates.
class Limiter {
 public:
  /// `measures` are the integrals of the shape functions. Those of vertices are zero or negative.
  Limiter(const Space& space, const ScalarData& data, const std::vector<double>& measures);

  /// `present` is the range of the values.
  void apply(std::span<double> values, ValueRange bounds, const ValueRange& present);

 private:
  /// Takes in the gifts, and cuts off what is then too much. Returns whether anything was.
  bool cut(std::span<double> values, const ValueRange& allowed);
  /// As gifts. Returns what found no room nearby.
  double handOn(int from, double amount, std::span<const double> values, const ValueRange& allowed);
  bool takes(int node) const {
    return measures_[node] > 0 && node >= space_.vertexCount && !data_.isHeld[node];
  }

  const ScalarData& data_;
  const std::vector<double>& measures_;
  const Space& space_;
  Pattern neighbours_;
  std::vector<std::pair<int, double>> excesses_;  ///< Of owned nodes, times their measure.
  std::vector<double> gifts_;
  std::vector<int> reached_;
  std::vector<char> isReached_;
};

}  // namespace savflow
