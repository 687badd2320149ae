#include "solver/formats/closed_surface.hpp"

#include <algorithm>

#include "solver/base/errors.hpp"
#include "solver/base/text.hpp"
#include "solver/formats/readers.hpp"
#include "solver/mesh/patches.hpp"

namespace savflow {
namespace {

// For each triangle, its neighbour across each edge.
std::vector<std::array<int, 3>> neighbours(const RawMesh& raw) {
  SimplexTable edges;
  std::vector<int> firstUse;  // 3 * triangle + edge
  std::vector<std::array<int, 3>> across(raw.elements.size(), {-1, -1, -1});
  const auto refuse = [&](int use, const std::string& fault) {
    throw InputError(
        "The surface " + fault + " at " + pointText(raw.nodes[raw.elements[use / 3].corner[use % 3]], 3) +
        ", so it bounds no solid. Make it watertight (for example with MeshLab or admesh), or export STEP.");
  };
  for (int use = 0; use < 3 * std::ssize(across); ++use) {
    const auto& corner = raw.elements[use / 3].corner;
    const auto [edge, isNew] = edges.insert(SimplexTable::key(corner[use % 3], corner[(use + 1) % 3]));
    if (isNew) {
      firstUse.push_back(use);
      continue;
    }
    int& back = across[firstUse[edge] / 3][firstUse[edge] % 3];
    if (back >= 0) refuse(use, "has an edge with more than two triangles");
    back = use / 3;
    across[use / 3][use % 3] = firstUse[edge] / 3;
  }
  for (const int use : firstUse)
    if (across[use / 3][use % 3] < 0) refuse(use, "has a hole");
  return across;
}

// Two triangles agree if they run along their common edge in opposite directions.
void orient(RawMesh& raw) {
  const auto across = neighbours(raw);
  const auto flip = [](RawElement& triangle) { std::swap(triangle.corner[1], triangle.corner[2]); };
  std::vector<bool> seen(across.size());
  for (std::size_t seed = 0; seed < across.size(); ++seed)
    for (std::vector<std::size_t> open(seen[seed] ? 0 : 1, seed); !open.empty();) {
      const std::size_t triangle = open.back();
      open.pop_back();
      seen[triangle] = true;
      for (const int other : across[triangle]) {
        if (seen[other]) continue;
        const auto &a = raw.elements[triangle].corner, &b = raw.elements[other].corner;
        bool disagree = false;
        for (int k = 0; k < 9; ++k)
          disagree = disagree || (a[k / 3] == b[k % 3] && a[(k / 3 + 1) % 3] == b[(k + 1) % 3]);
        if (disagree) flip(raw.elements[other]);
        seen[other] = true;
        open.push_back(other);
      }
    }
  if (enclosedVolume(raw) < 0) std::ranges::for_each(raw.elements, flip);
}

}  // namespace

Point triangleNormal(const RawMesh& raw, const RawElement& triangle) {
  const Point& origin = raw.nodes[triangle.corner[0]];
  return 0.5 * cross(raw.nodes[triangle.corner[1]] - origin, raw.nodes[triangle.corner[2]] - origin);
}

double enclosedVolume(const RawMesh& raw) {
  double volume = 0;
  for (const RawElement& triangle : raw.elements)
    volume += dot(triangleNormal(raw, triangle), raw.nodes[triangle.corner[0]] - raw.nodes[0]) / 3;
  return volume;
}

ClosedSurface readClosedSurface(std::string_view stl) {
  RawMesh raw = readStl(stl);
  orient(raw);
  if (!(enclosedVolume(raw) > 0)) throw InputError("The surface encloses no volume. Export a solid.");
  std::vector<SimplexTable::Key> keys;
  keys.reserve(raw.elements.size());
  for (const RawElement& triangle : raw.elements) keys.push_back(SimplexTable::key(triangle.corners()));
  auto faces =
      smoothPieces(keys, [&](int triangle, int, int) { return triangleNormal(raw, raw.elements[triangle]); });
  return {std::move(raw), std::move(faces)};
}

}  // namespace savflow
