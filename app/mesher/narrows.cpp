#include "app/mesher/narrows.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "solver/mesh/polyline.hpp"

namespace savflow::mesher {
namespace {

using Facet = SizeField::Facet;

// The passages of a chip or a branched duct lie between parts of one outline, and need several cells across.
void refinePassages(std::vector<Facet>& facets) {
  constexpr double cellsAcross = 4;
  const BoxTree tree = treeOf(facets);
  for (Facet& facet : facets) {
    const Point along = facet.corners[1] - facet.corners[0], center = facet.corners[0] + 0.5 * along;
    double width = cellsAcross * facet.size;
    tree.search(center, width, [&](int other) {
      const Corners& far = facets[other].corners;
      const Point across = nearestOnSegment(center, far[0], far[1]) - center;
      if (norm(across) > 1e-6 * facet.size && std::abs(cosine(across, along)) < 0.3 &&
          std::abs(cosine(far[1] - far[0], along)) > 0.9)
        width = std::min(width, norm(across));
    });
    facet.size = std::max(width / cellsAcross, facet.size / 40);
  }
}

/// The segments of a plane boundary.
class Outline {
 public:
  explicit Outline(const std::vector<Facet>& facets) : facets_(facets), tree_(treeOf(facets)) {}

  struct Crossing {
    double width;
    const Facet* far = nullptr;
  };

  /// The shortest way from a point of the boundary, through the fluid, to a part that faces it.
  Crossing crossingFrom(const Point& point, double reach) const {
    Crossing shortest{reach};
    tree_.search(point, shortest.width, [&](int other) {
      const Facet& far = facets_[other];
      const Point end = nearestOnSegment(point, far.corners[0], far.corners[1]), middle = 0.5 * (point + end);
      const double width = norm(end - point);
      if (width > 1e-6 * reach && width < shortest.width && isClear(middle, 0.45 * width) && isFluid(middle))
        shortest = {width, &far};
    });
    return shortest;
  }

 private:
  bool isClear(const Point& center, double radius) const {
    tree_.search(center, radius, [&](int other) {
      if (facets_[other].distance(center) < radius) radius = -1;
    });
    return radius > 0;
  }

  bool isFluid(const Point& point) const {
    const auto crossesRay = [&](const Facet& facet) {
      const Point a = facet.corners[0] - point, b = facet.corners[1] - point;
      return !facet.thinWall && (a[1] > 0) != (b[1] > 0) && a[0] + a[1] / (a[1] - b[1]) * (b[0] - a[0]) > 0;
    };
    return std::ranges::count_if(facets_, crossesRay) % 2 == 1;
  }

  const std::vector<Facet>& facets_;
  BoxTree tree_;
};

// A throat sets the flow through the whole duct. Where the wall turns by an angle a at a throat of width w,
// the pressure falls within about w / a of it.
std::vector<Facet> throatSources(const std::vector<Facet>& facets) {
  constexpr double widestInCells = 3, mostCellsAcross = 24, cellsAlongFall = 8, finest = 1.0 / 500;
  constexpr double sharpTurn = 0.6;  // Curves turn by at most 30 degrees a cell.
  std::map<Point, std::vector<std::pair<const Facet*, Point>>> leaving;
  for (const Facet& facet : facets)
    for (const int end : {0, 1})
      leaving[facet.corners[end]].emplace_back(&facet, facet.corners[1 - end] - facet.corners[end]);
  const Outline outline(facets);
  std::vector<Facet> sources;
  for (const auto& [point, ways] : leaving) {
    // At the tip of a thin wall the way out is the way back.
    const double turn = std::acos(std::clamp(-cosine(ways.front().second, ways.back().second), -1.0, 1.0));
    if (ways.size() > 2 || turn < 1e-3) continue;
    const Facet& near = *ways.front().first;
    const double size = std::min(near.size, ways.back().first->size);
    const auto [width, far] = outline.crossingFrom(point, widestInCells * size);
    if (far == nullptr || (turn < sharpTurn && far->shell != near.shell)) continue;  // That is a gap.
    const double wanted = width / std::min(cellsAlongFall * turn, mostCellsAcross);
    if (wanted < size)
      sources.push_back({{point, point, point}, std::max(wanted, finest * size), near.shell});
  }
  return sources;
}

}  // namespace

void refineGaps(std::vector<Facet>& facets, int dimension) {
  const BoxTree tree = treeOf(facets);
  for (Facet& facet : facets) {
    const Point center = (1.0 / 3) * (facet.corners[0] + facet.corners[1] + facet.corners[2]);
    double gap = facet.size;
    const Facet* across = nullptr;
    tree.search(center, gap, [&](int other) {
      if (facets[other].shell == facet.shell || facets[other].distance(center) >= gap) return;
      across = &facets[other];
      gap = across->distance(center);
    });
    // The finer side describes the gap more closely, and the coarser then follows it.
    if (across != nullptr && facet.box().diagonal() <= 2 * across->box().diagonal())
      facet.size = std::max(gap, finestShare(dimension) * facet.size);
  }
}

void refineNarrows(std::vector<Facet>& facets, const MesherJob& job, int dimension) {
  if (dimension == 3) return refineGaps(facets, dimension);
  if (job.domain.kind == ShapeKind::Drawing ||
      std::ranges::any_of(job.bodies, [](const Shape& body) { return body.role == ShapeRole::Fluid; }))
    refinePassages(facets);
  const std::vector<Facet> throats = throatSources(facets);
  refineGaps(facets, dimension);
  facets.insert(facets.end(), throats.begin(), throats.end());
}

}  // namespace savflow::mesher
