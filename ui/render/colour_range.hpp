#pragma once

#include <optional>
#include <vector>

#include "solver/mesh/measures.hpp"
#include "solver/solution/quantities.hpp"
#include "ui/common/numbers.hpp"

namespace savflow {

/// A few thousand nodes that stand for equal shares of the flow in `region`. Shares go with the length of
/// cells and not their volume, so that a small, finely meshed body in a wide domain still counts.
std::vector<int> sampleNodes(const Mesh& mesh, const Bounds& region);

/// The value that is exceeded on `share` of the flow.
double valueExceededOn(double share, const std::vector<double>& values, const std::vector<int>& samples);

/// Of the values that are numbers.
Range extremesOf(const std::vector<double>& values);

/// The values worth a colour: all, but for those of a small, singular spot.
Range fittedRange(Quantity quantity, const std::vector<double>& values, Range extremes,
                  const std::vector<int>& samples);

/// A round range that follows a changing one without flicker: it widens at once, and narrows only after a
/// large or a lasting drop, or once the flow is at rest.
class SteadyRange {
 public:
  Range follow(Range wanted, bool atRest);

 private:
  std::optional<Range> range_;
  int updatesNarrower_ = 0;
};

}  // namespace savflow
