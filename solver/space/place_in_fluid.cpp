#include "solver/space/place_in_fluid.hpp"

#include <array>

namespace savflow {

std::optional<PlaceInFluid> placeInFluid(const Space& space, const Locator& locator, const Point& point) {
  const std::optional<Location> found = locator.find(point);
  if (!space.piece) return found ? std::optional(PlaceInFluid{found, true}) : std::nullopt;
  // At the rim of a halo, a point may be found in a cell that it only lies near.
  const double claim = found
                           ? 1 + space.ranks.index() + (space.ownsCell(found->cell) ? space.ranks.count() : 0)
                           : 0,
               best = space.ranks.max(claim);
  if (best == 0) return std::nullopt;
  const std::vector<int>& cells = space.piece->cells;
  std::array<double, 4> agreed{};
  if (claim == best)
    agreed = {found->reference[0], found->reference[1], found->reference[2], 1.0 * cells[found->cell]};
  space.ranks.sum(agreed);
  const auto cell = std::ranges::lower_bound(cells, static_cast<int>(agreed[3]));
  if (cell == cells.end() || *cell != agreed[3]) return PlaceInFluid();
  return PlaceInFluid{Location{static_cast<int>(cell - cells.begin()), {agreed[0], agreed[1], agreed[2]}},
                      claim == best};
}

}  // namespace savflow
