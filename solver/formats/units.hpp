#pragma once

#include <array>
#include <string_view>

namespace savflow {

struct LengthUnit {
  std::string_view name;
  double metres;
};

/// The units that files declare, and that an import can offer.
constexpr std::array<LengthUnit, 7> lengthUnits{
    {{"m", 1}, {"cm", 1e-2}, {"mm", 1e-3}, {"µm", 1e-6}, {"km", 1e3}, {"in", 0.0254}, {"ft", 0.3048}}};

}  // namespace savflow
