#pragma once

#include <array>
#include <string_view>

namespace savflow {

struct LengthUnit {
  std::string_view name;
  double metres;
};

/// The units that files declare. An import offers the common ones, which come first.
constexpr std::array<LengthUnit, 13> lengthUnits{{{"m", 1},
                                                  {"cm", 1e-2},
                                                  {"mm", 1e-3},
                                                  {"µm", 1e-6},
                                                  {"km", 1e3},
                                                  {"in", 0.0254},
                                                  {"ft", 0.3048},
                                                  {"dm", 0.1},
                                                  {"nm", 1e-9},
                                                  {"mil", 2.54e-5},
                                                  {"µin", 2.54e-8},
                                                  {"yd", 0.9144},
                                                  {"mi", 1609.344}}};
constexpr int commonLengthUnits = 7;

}  // namespace savflow
