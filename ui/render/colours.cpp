#include "ui/render/colours.hpp"

#include <algorithm>

#include "solver/case/queries.hpp"
#include "solver/mesh/revolve.hpp"
#include "ui/common/theme.hpp"

namespace savflow {
namespace {

/// Evenly spaced samples of the maps of Smith and van der Walt (viridis, inferno), Moreland, Nuñez et al. and
/// Mikhailov.
const std::array<std::vector<QRgb>, colourMapNames.size()> stopsOf{
    {{0x440154, 0x482475, 0x414487, 0x355f8d, 0x2a788e, 0x21918c, 0x22a884, 0x44bf70, 0x7ad151, 0xbddf26,
      0xfde725},
     {0x3b4cc0, 0x6282ea, 0x8db0fe, 0xb8d0f9, 0xdddddd, 0xf5c4ad, 0xf49a7b, 0xde604d, 0xb40426},
     {0x000004, 0x160b39, 0x420a68, 0x6a176e, 0x932667, 0xbc3754, 0xdd513a, 0xf37819, 0xfca50a, 0xf6d746,
      0xfcffa4},
     {0x00224e, 0x123570, 0x3b496c, 0x575d6d, 0x707173, 0x8a8678, 0xa59c74, 0xc3b369, 0xe1cc55, 0xfee838},
     {0x30123b, 0x4145ab, 0x4675ed, 0x39a2fc, 0x1bcfd4, 0x24eca6, 0x61fc6c, 0xa4fc3b, 0xd1e834, 0xf3c63a,
      0xfe9b2d, 0xf36315, 0xd93806, 0xb11901, 0x7a0402},
     {0x202020, 0xf0f0f0}}};

}  // namespace

QColor mapColour(ColourMap map, double shade) {
  const std::vector<QRgb>& stops = stopsOf.at(static_cast<std::size_t>(map));
  const double at = std::clamp(shade, 0.0, 1.0) * static_cast<double>(stops.size() - 1);
  const std::size_t below = std::min(static_cast<std::size_t>(at), stops.size() - 2);
  return mixed(stops[below], stops[below + 1], at - below);
}

QColor inkOn(ColourMap map) {
  return qGray(mapColour(map, 0.5).rgb()) < 150 ? 0xffffff : 0x20242a;
}

bool isOpening(BoundaryType type) {
  return type == BoundaryType::Velocity || type == BoundaryType::Outflow || type == BoundaryType::Pressure;
}

BoundaryLook boundaryLook(const Case& setup, const std::string& boundary) {
  switch (boundaryOf(setup, boundary).type) {
    case BoundaryType::Velocity:
      return BoundaryLook::Inflow;
    case BoundaryType::Outflow:
      return BoundaryLook::Outflow;
    case BoundaryType::Pressure:
      return BoundaryLook::Pressure;
    case BoundaryType::Slip:
      return BoundaryLook::Slip;
    case BoundaryType::Periodic:
      return BoundaryLook::Periodic;
    case BoundaryType::Wall:
      break;
  }
  const auto wall = setup.boundaries.find(boundary);
  const bool moves =
      wall != setup.boundaries.end() && (wall->second.omega != 0 || !wall->second.value.empty());
  return moves ? BoundaryLook::MovingWall : BoundaryLook::Wall;
}

BoundaryLook boundaryLook(const Case& setup, const Mesh& mesh, const Patch& patch) {
  return liesOnAxis(mesh, patch) ? BoundaryLook::Axis : boundaryLook(setup, patch.name);
}

QColor boundaryColour(BoundaryLook look, bool dark) {
  constexpr std::array<QRgb, 8> onLight{0x3d444d, 0x0a72d0, 0xe8590c, 0xc99700,
                                        0x0f9d6b, 0x8e55d6, 0x0fb5c9, 0x98a0aa};
  constexpr std::array<QRgb, 8> onDark{0xc3c9d1, 0x4dabf7, 0xff8a4c, 0xf5d442,
                                       0x38d39f, 0xbb92f5, 0x66e8f5, 0x8a929c};
  return (dark ? onDark : onLight).at(static_cast<std::size_t>(look));
}

QString legendName(BoundaryLook look) {
  constexpr std::array names{"Wall", "Inflow",   "Outflow",     "Pressure",
                             "Slip", "Periodic", "Moving wall", "Axis"};
  return names.at(static_cast<std::size_t>(look));
}

}  // namespace savflow
