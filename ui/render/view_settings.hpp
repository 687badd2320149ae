#pragma once

#include <array>
#include <optional>

#include "solver/solution/quantities.hpp"
#include "ui/common/numbers.hpp"
#include "ui/render/colours.hpp"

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
  bool texture = false;           ///< 2D: noise smeared along the flow.
  bool sliceStreamlines = false;  ///< 3D: of the velocity within the slice.
  std::optional<ColourMap> map;   ///< By default the one that suits the quantity.
  bool operator==(const ViewSettings&) const = default;
};

struct ViewSwitch {
  bool ViewSettings::*member;
  const char *key, *label;
  int dimension = 0;  ///< The only one in which it is on offer, or 0.
};
inline constexpr std::array<ViewSwitch, 10> viewSwitches{{
    {&ViewSettings::meshLines, "meshLines", "&Mesh lines"},
    {&ViewSettings::contours, "contours", "&Contours"},
    {&ViewSettings::arrows, "arrows", "&Arrows"},
    {&ViewSettings::streamlines, "streamlines", "&Streamlines"},
    {&ViewSettings::sliceStreamlines, "sliceStreamlines", "Streamlines &in the slice", 3},
    {&ViewSettings::texture, "texture", "&Flow texture", 2},
    {&ViewSettings::tracers, "tracers", "&Tracer particles"},
    {&ViewSettings::slice, "slice", "S&lice", 3},
    {&ViewSettings::surfaces, "surfaces", "Colour the s&urfaces", 3},
    {&ViewSettings::vortices, "vortices", "&Vortices (Q-criterion)", 3},
}};

}  // namespace savflow
