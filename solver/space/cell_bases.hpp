#pragma once

#include <array>
#include <vector>

#include "solver/mesh/simplex.hpp"

namespace savflow {

struct WeightedBasis {
  double weight;
  Basis basis;
};

/// The shape functions at the points of cellRule(). Every integral over cells uses this one rule, which is
/// why the discrete energy law holds to round-off on curved cells too.
inline const std::vector<WeightedBasis>& cellBases(int dimension) {
  static const auto tables = [] {
    std::array<std::vector<WeightedBasis>, 2> both;
    for (const int d : {2, 3})
      for (const QuadraturePoint& point : cellRule(d))
        both[d - 2].push_back({point.weight, Basis(d, point.reference)});
    return both;
  }();
  return tables[dimension - 2];
}

}  // namespace savflow
