#include "app/mesher/remesher.hpp"

#include <queue>

namespace savflow::mesher {
namespace {

constexpr double longestShare = 4.0 / 3, shortest = 0.75;  // Of the size wanted.
// Of its longest edge, how far a triangle's middle may lie from the shape: a little more than with 12 around
// a circle.
constexpr double mostSag = 0.13;

}  // namespace

Remesher::Remesher(const GivenSurface& given)
    : given_(given), mesh_(given.sheets()), creases_(given.creases()), place_(given.places()) {}

void Remesher::adapt(const SizeField& field, int rounds) {
  for (int round = 0; round < rounds; ++round) {
    measure(field);
    splitLongEdges();
    collapseShortEdges();
    flipEdges(0.5);
    relax();
  }
  flipEdges(0.5);
}

void Remesher::divide(const SizeField& field) {
  for (int round = 0; round < 3; ++round) {
    measure(field);
    flipEdges(1 - 1e-12);
    splitLongEdges();
  }
  flipEdges(1 - 1e-12);
}

// On a fine scan, neighbours share one reading of the field.
void Remesher::measure(const SizeField& field) {
  const std::vector<Point>& nodes = mesh_.all.nodes;
  size_.assign(nodes.size(), 0);
  for (int node = 0; node < std::ssize(nodes); ++node) {
    if (size_[node] > 0 || mesh_.around(node).empty()) continue;
    const double size = size_[node] = field(nodes[node]);
    for (std::vector<int> open{node}; !open.empty();) {
      const int from = open.back();
      open.pop_back();
      for (const int next : mesh_.neighbours(from))
        if (size_[next] == 0 && norm(nodes[next] - nodes[node]) < 0.25 * size) {
          size_[next] = size;
          open.push_back(next);
        }
    }
  }
}

int Remesher::creaseOf(int a, int b) const {
  if (place_[a] == GivenSurface::onSheet || place_[b] == GivenSurface::onSheet) return GivenSurface::onSheet;
  const auto found = creases_.find(std::minmax(a, b));
  return found == creases_.end() ? GivenSurface::onSheet : found->second;
}

Point Remesher::normalAt(int node, int sheet) const {
  Point normal{};
  for (const int t : mesh_.around(node))
    if (mesh_.all.faces[t] == sheet) normal = normal + normalOf(mesh_.all.corners(t));
  return normal;
}

bool Remesher::keepsShape(const Corners& corners, int sheet) const {
  const Point center = centerOf(corners), normal = normalOf(corners);
  const GivenSurface::Foot foot = given_.nearestOnSheet(center, sheet, normal);
  return norm(foot.point - center) <= mostSag * longestEdge(corners) + given_.roughness() &&
         cosine(foot.normal, normal) > 0.5;
}

bool Remesher::mayMove(int node, const Point& to, int merged, double leastQuality) const {
  double before = 1;
  for (const int t : mesh_.around(node)) before = std::min(before, shapeQuality(mesh_.all.corners(t)));
  // The costly test against the given shape comes last.
  for (const bool costly : {false, true})
    for (const int t : mesh_.around(node)) {
      const Triangle& triangle = mesh_.all.triangles[t];
      if (std::ranges::count(triangle, merged) > 0) continue;
      const Corners old = mesh_.all.corners(t);
      Corners moved = old;
      moved[std::ranges::find(triangle, node) - triangle.begin()] = to;
      const int sheet = mesh_.all.faces[t];
      if (costly) {
        if (longestEdge(moved) > 0.15 * size_[node] && !keepsShape(moved, sheet) &&
            (merged >= 0 || keepsShape(old, sheet)))
          return false;
      } else if (const Point normal = normalOf(moved);
                 shapeQuality(moved) <
                     std::max(1e-6, std::min(leastQuality, (merged >= 0 ? 0.7 : 1) * before)) ||
                 (cosine(normal, normalOf(old)) < 0.5 && cosine(normal, normalAt(node, sheet)) < 0.7)) {
        return false;
      }
    }
  return true;
}

// The longest first, so that slivers are cut across.
void Remesher::splitLongEdges() {
  std::priority_queue<std::pair<double, Edge>> queue;
  const auto offer = [&](const Edge& edge) {
    if (mesh_.length(edge) > longestShare * wanted(edge)) queue.emplace(mesh_.length(edge), edge);
  };
  std::ranges::for_each(mesh_.edges(), offer);
  while (!queue.empty()) {
    const auto [a, b] = queue.top().second;
    queue.pop();
    const int crease = creaseOf(a, b), middle = mesh_.split(a, b);
    place_.push_back(crease);
    size_.push_back(wanted({a, b}));
    if (crease >= 0) {
      creases_.erase(std::minmax(a, b));
      creases_[{a, middle}] = creases_[{b, middle}] = crease;
    }
    for (const int other : mesh_.neighbours(middle)) offer({other, middle});
  }
}

bool Remesher::tryCollapse(int gone, int kept) {
  const std::vector<Point>& nodes = mesh_.all.nodes;
  // A detail this far below the cells' size would only force flat cells.
  const bool tiny = mesh_.length({gone, kept}) < 0.02 * size_[gone];
  if (place_[gone] != GivenSurface::onSheet && creaseOf(gone, kept) < 0) return false;
  if (place_[gone] == GivenSurface::corner && !tiny) return false;
  const std::vector<int> others = mesh_.neighbours(gone);
  for (const int other : others) {
    if (other == kept) continue;
    if (mesh_.length({kept, other}) >
        std::max(longestShare * wanted({kept, other}), 1.02 * mesh_.length({gone, other})))
      return false;
    const int crease = creaseOf(gone, other);
    if (crease < 0) continue;
    const Point middle = 0.5 * (nodes[kept] + nodes[other]);
    if (!tiny && (creaseOf(kept, other) >= 0 || norm(given_.nearestOnCrease(middle, crease) - middle) >
                                                    0.09 * mesh_.length({kept, other}) + given_.roughness()))
      return false;
  }
  if (!mesh_.canCollapse(gone, kept) || !mayMove(gone, nodes[kept], kept, 0.2)) return false;
  for (const int other : others)
    if (const int crease = creaseOf(gone, other); crease >= 0) {
      creases_.erase(std::minmax(gone, other));
      if (other != kept) creases_[std::minmax(kept, other)] = crease;
    }
  if (place_[gone] == GivenSurface::corner) place_[kept] = GivenSurface::corner;
  mesh_.collapse(gone, kept);
  return true;
}

// In each pass a node takes part in one collapse, so that a fine surface coarsens evenly.
void Remesher::collapseShortEdges() {
  for (int pass = 0; pass < 60; ++pass) {
    std::vector<std::pair<double, Edge>> edges;
    for (const Edge& edge : mesh_.edges())
      if (const double share = mesh_.length(edge) / wanted(edge); share < shortest)
        edges.emplace_back(share, edge);
    std::ranges::sort(edges);
    std::vector<bool> touched(size_.size());
    std::size_t done = 0;
    for (const auto& [share, edge] : edges) {
      const auto [a, b] = edge;
      if (touched[a] || touched[b] || !(tryCollapse(a, b) || tryCollapse(b, a))) continue;
      touched[a] = touched[b] = true;
      ++done;
    }
    if (50 * done <= edges.size()) return;
  }
}

void Remesher::flipEdges(double leastCosine) {
  const std::vector<Point>& nodes = mesh_.all.nodes;
  bool changed = true;
  for (int pass = 0; pass < 10 && std::exchange(changed, false); ++pass)
    for (const auto& [a, b] : mesh_.edges()) {
      const StitchedSurface::Wings w = mesh_.wings(a, b);
      if (!w.exist() || creaseOf(a, b) >= 0) continue;
      const int sheet = mesh_.all.faces[w.left];
      const Corners left = mesh_.all.corners(w.left), right = mesh_.all.corners(w.right);
      const Corners first{nodes[a], nodes[w.rightTip], nodes[w.leftTip]},
          second{nodes[b], nodes[w.leftTip], nodes[w.rightTip]};
      const Point normal = normalOf(left) + normalOf(right);
      if (std::min(shapeQuality(first), shapeQuality(second)) <=
              1.02 * std::min(shapeQuality(left), shapeQuality(right)) ||
          std::min({cosine(normalOf(first), normal), cosine(normalOf(second), normal),
                    cosine(normalOf(first), normalOf(second))}) < leastCosine ||
          !mesh_.canFlip(a, b) || !keepsShape(first, sheet) || !keepsShape(second, sheet))
        continue;
      mesh_.flip(a, b);
      changed = true;
    }
}

void Remesher::relax() {
  std::vector<Point>& nodes = mesh_.all.nodes;
  for (int node = 0; node < std::ssize(nodes); ++node) {
    if (mesh_.around(node).empty() || place_[node] == GivenSurface::corner) continue;
    const bool onCrease = place_[node] >= 0;
    const int sheet = mesh_.all.faces[mesh_.around(node)[0]];
    Point pull{};
    double weights = 0;
    for (const int other : mesh_.neighbours(node)) {
      if (onCrease && creaseOf(node, other) < 0) continue;
      const double weight = 1 / wanted({node, other});
      pull = pull + weight * (nodes[other] - nodes[node]);
      weights += weight;
    }
    const Point normal = normalAt(node, sheet);
    if (!onCrease && norm(normal) > 0) pull = pull - dot(pull, normal) / dot(normal, normal) * normal;
    for (const double share : {1.0, 0.4, 0.0}) {
      const Point aim = nodes[node] + share / weights * pull;
      const Point to = onCrease ? given_.nearestOnCrease(aim, place_[node])
                                : given_.nearestOnSheet(aim, sheet, normal).point;
      if (!mayMove(node, to, -1, share > 0 ? 0.6 : 0.2)) continue;
      nodes[node] = to;
      break;
    }
  }
}

Surface Remesher::result() const {
  Surface surface = mesh_.result();
  for (int& face : surface.faces) face = given_.faceOf(face);
  return surface;
}

std::map<std::pair<Point, Point>, Point> Remesher::midpoints() const {
  std::map<std::pair<Point, Point>, Point> found;
  const std::vector<Point>& nodes = mesh_.all.nodes;
  for (const auto& [a, b] : mesh_.edges()) {
    const StitchedSurface::Wings w = mesh_.wings(a, b);
    const Point middle = 0.5 * (nodes[a] + nodes[b]), along = nodes[b] - nodes[a],
                normal = normalOf(mesh_.all.corners(w.left)) + normalOf(mesh_.all.corners(w.right));
    const int crease = creaseOf(a, b);
    Point bulge = (crease >= 0 ? given_.nearestOnCrease(middle, crease)
                               : given_.nearestOnSheet(middle, mesh_.all.faces[w.left], normal).point) -
                  middle;
    bulge = bulge - dot(bulge, along) / dot(along, along) * along;
    if (norm(bulge) > 1e-9 * norm(along) && norm(bulge) < 0.25 * norm(along))
      found[std::minmax(nodes[a], nodes[b])] = middle + bulge;
  }
  return found;
}

}  // namespace savflow::mesher
