#pragma once

#include <array>
#include <optional>

#include "solver/solution/quantities.hpp"
#include "ui/common/numbers.hpp"

namespace savflow {

/// What one view shows.
struct ViewSettings {
  Quantity quantity = Quantity::Speed;
  bool meshLines = false;
  bool contours = false;
  bool arrows = false;
  bool streamlines = false;
  bool tracers = false;
  bool slice = true;          ///< 3D
  bool surfaces = false;      ///< 3D: the quantity on the bodies, or on the walls if there is no body.
  bool vortices = false;      ///< 3D: an isosurface of the Q-criterion.
  double vortexShare = 0.03;  ///< The share of the flow that the isosurface encloses.
  std::optional<Range> lockedRange;
  bool operator==(const ViewSettings&) const = default;
};

struct ViewSwitch {
  bool ViewSettings::*member;
  const char *key, *label;
  bool solidOnly = false;
};
inline constexpr std::array<ViewSwitch, 8> viewSwitches{{
    {&ViewSettings::meshLines, "meshLines", "&Mesh lines"},
    {&ViewSettings::contours, "contours", "&Contours"},
    {&ViewSettings::arrows, "arrows", "&Arrows"},
    {&ViewSettings::streamlines, "streamlines", "&Streamlines"},
    {&ViewSettings::tracers, "tracers", "&Tracer particles"},
    {&ViewSettings::slice, "slice", "S&lice", true},
    {&ViewSettings::surfaces, "surfaces", "Colour the s&urfaces", true},
    {&ViewSettings::vortices, "vortices", "&Vortices (Q-criterion)", true},
}};

}  // namespace savflow
