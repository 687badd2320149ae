#pragma once

#include <optional>
#include "solver/mesh/locator.hpp"
#include "solver/space/space.hpp"

namespace savflow {

/// A point in the fluid, on which all ranks agree.
struct PlaceInFluid {
  std::optional<Location> here;  ///< On each rank that has its cell.
  bool isOwn = false;            ///< On one of those.
};

/// Nothing if it is not in the fluid. The locator is that of the space's mesh. All ranks call it.
std::optional<PlaceInFluid> placeInFluid(const Space& space, const Locator& locator, const Point& point);

}  // namespace savflow
