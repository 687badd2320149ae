#pragma once

#include "solver/boundary/scalar_data.hpp"

#include <span>
#include <vector>

namespace savflow {

/// The share of its range by which a scalar may pass its bounds. A resolved field stays within it, and is
/// left alone.
constexpr double boundsSlack = 0.005;

/// Keeps a scalar within its bounds, and its total as it is: what a node has too much of goes to the nearest
/// that have room. Only its constructor allocates.
class Limiter {
 public:
  /// `measures` are the integrals of the shape functions. Those of vertices are zero or negative.
  Limiter(const Space& space, const ScalarData& data, const std::vector<double>& measures);

  /// `present` is the range of the values.
  void apply(std::span<double> values, ValueRange bounds, const ValueRange& present);

 private:
  /// Returns what found no room nearby.
  double handOn(int from, double amount, std::span<double> values, const ValueRange& allowed);
  bool takes(int node) const { return measures_[node] > 0 && node >= vertexCount_ && !data_.isHeld[node]; }

  const ScalarData& data_;
  const std::vector<double>& measures_;
  int vertexCount_;
  Pattern neighbours_;
  std::vector<int> reached_;
  std::vector<char> isReached_;
};

}  // namespace savflow
