#pragma once

#include <optional>

#include "solver/run/fields.hpp"

namespace savflow {

struct Range {
  double low = 0, high = 1;
  bool operator==(const Range&) const = default;
};

/// What one view shows.
struct ViewSettings {
  Quantity quantity = Quantity::Speed;
  bool meshLines = false;
  bool contours = false;
  bool arrows = false;
  bool streamlines = false;
  bool tracers = false;
  bool slice = true;             ///< 3D
  bool surfacePressure = false;  ///< 3D: colours the bodies, or the walls if there is no body.
  bool vortices = false;         ///< 3D: an isosurface of the Q-criterion.
  std::optional<Range> lockedRange;
  bool operator==(const ViewSettings&) const = default;
};

}  // namespace savflow
