#include "app/mesher/given_surface.hpp"

#include "app/mesher/surface_file.hpp"
#include "solver/mesh/disjoint_sets.hpp"
#include "solver/mesh/patches.hpp"
#include "solver/mesh/polyline.hpp"

#include <numeric>
#include <queue>

namespace savflow::mesher {

GivenSurface::GivenSurface(const Surface& surface, const std::vector<double>& sizes)
    : mesh_(surface), places_(surface.nodes.size(), onSheet), triangleTree_(treeOf(surface)) {
  for (int t = 0; t < surface.count(); ++t) normals_.push_back(normalOf(surface.corners(t)));
  if (isRough(surface)) {
    std::vector<double> lengths;
    for (const Edge& edge : mesh_.edges()) lengths.push_back(mesh_.length(edge));
    std::ranges::nth_element(lengths, lengths.begin() + std::ssize(lengths) / 2);
    roughness_ = 0.5 * lengths[lengths.size() / 2];
    // The steps' own normals say little, so each takes those of its surroundings.
    for (int pass = 0; pass < 3; ++pass) {
      std::vector<Point> means(normals_.size());
      for (int t = 0; t < surface.count(); ++t)
        for (const int node : surface.triangles[t])
          for (const int other : mesh_.around(node))
            if (surface.faces[other] == surface.faces[t]) means[t] = means[t] + (1.0 / 18) * normals_[other];
      normals_ = means;
    }
  }
  findCreases(sizes);
  numberCreases();
  numberSheets();
}

void GivenSurface::findCreases(const std::vector<double>& sizes) {
  const Surface& surface = mesh_.all;
  DisjointSets lines(surface.nodes.size());
  std::vector<std::pair<Edge, int>> sharp;
  for (const Edge& edge : mesh_.edges()) {
    const StitchedSurface::Wings w = mesh_.wings(edge.first, edge.second);
    // Between triangles that are as large as the cells, a gentle edge is meant as one too.
    const double length = mesh_.length(edge), size = sizes[surface.faces[w.left]];
    const bool wide =
        length > size && 2 * std::min(norm(normals_[w.left]), norm(normals_[w.right])) > 0.5 * size * length;
    if (surface.faces[w.left] != surface.faces[w.right]) {
      creases_[edge] = 0;
    } else if (roughness_ == 0 &&
               cosine(normals_[w.left], normals_[w.right]) < std::cos(wide ? sharpCorner / 4 : sharpCorner)) {
      sharp.emplace_back(edge, surface.faces[w.left]);
      lines.join(edge.first, edge.second);
    }
  }
  std::map<int, double> lengths;
  for (const auto& entry : sharp) lengths[lines.find(entry.first.first)] += mesh_.length(entry.first);
  for (const auto& [edge, face] : sharp)
    if (lengths[lines.find(edge.first)] > 0.7 * sizes[face]) creases_[edge] = 0;
}

void GivenSurface::numberCreases() {
  creaseList_.assign(creases_.begin(), creases_.end());
  std::map<int, std::vector<int>> meeting;
  std::vector<Bounds> boxes;
  const std::vector<Point>& nodes = mesh_.all.nodes;
  for (int k = 0; k < std::ssize(creaseList_); ++k) {
    const auto [a, b] = creaseList_[k].first;
    for (const int node : {a, b}) meeting[node].push_back(k);
    boxes.push_back(bounds(std::array{nodes[a], nodes[b]}));
  }
  creaseTree_ = BoxTree(std::move(boxes));
  DisjointSets lines(creaseList_.size());
  for (const auto& entry : meeting) {
    const int node = entry.first;
    const std::vector<int>& edges = entry.second;
    const auto arm = [&](int k) {
      return nodes[creaseList_[edges[k]].first.first] + nodes[creaseList_[edges[k]].first.second] -
             2 * nodes[node];
    };
    if (edges.size() == 2 && (roughness_ > 0 || cosine(arm(0), arm(1)) < -std::cos(sharpCorner)))
      lines.join(edges[0], edges[1]);
    else
      places_[node] = corner;
  }
  for (int k = 0; k < std::ssize(creaseList_); ++k)
    creases_[creaseList_[k].first] = creaseList_[k].second = lines.find(k);
  for (const auto& [node, edges] : meeting)
    if (places_[node] != corner) places_[node] = lines.find(edges[0]);
}

void GivenSurface::numberSheets() {
  Surface& surface = mesh_.all;
  DisjointSets sets(surface.count());
  beside_.assign(surface.count(), {-1, -1, -1});
  for (int t = 0; t < surface.count(); ++t)
    for (int k = 0; k < 3; ++k)
      if (const int a = surface.triangles[t][k], b = surface.triangles[t][(k + 1) % 3];
          !creases_.contains(std::minmax(a, b)))
        sets.join(t, beside_[t][k] = mesh_.wings(a, b).right);
  for (int t = 0; t < surface.count(); ++t) {
    const bool first = sets.find(t) == t;
    if (first) faceOfSheet_.push_back(surface.faces[t]);
    surface.faces[t] = first ? static_cast<int>(faceOfSheet_.size()) - 1 : surface.faces[sets.find(t)];
  }
}

GivenSurface::Foot GivenSurface::nearestOnSheet(const Point& point, int sheet, const Point& normal) const {
  Foot foot{point, normal};
  double reach = HUGE_VAL;
  triangleTree_.search(point, reach, [&](int t) {
    if (mesh_.all.faces[t] != sheet) return;
    const Point nearest = nearestOnTriangle(point, mesh_.all.corners(t));
    // A triangle that faces away still bounds the search.
    const bool faces = dot(normals_[t], normal) >= 0;
    const double distance = norm(nearest - point) + (faces ? 0 : 2 * std::sqrt(norm(normal)));
    if (distance >= reach) return;
    reach = distance;
    foot = {nearest, normals_[t]};
  });
  return foot;
}

Point GivenSurface::nearestOnCrease(const Point& point, int crease) const {
  Point foot = point;
  double reach = HUGE_VAL;
  creaseTree_.search(point, reach, [&](int k) {
    const auto& [edge, own] = creaseList_[k];
    const Point nearest = nearestOnSegment(point, mesh_.all.nodes[edge.first], mesh_.all.nodes[edge.second]);
    if (own != crease || norm(nearest - point) >= reach) return;
    reach = norm(nearest - point);
    foot = nearest;
  });
  return foot;
}

// The measure is how far one must go from a triangle for the surface to turn. Unlike the angles between
// neighbours, that does not depend on how the file divides the surface.
std::vector<SizeField::Facet> GivenSurface::tightBends(const std::vector<double>& sizes) const {
  struct Turn {
    double cosine, sizePerDistance, finestShare;
  };
  // Both give about 12 cells around a tube. A fillet turns less than a thin branch does, and matters less.
  constexpr std::array<Turn, 2> turns{{{0.766, 0.75, 1.0 / 3}, {-0.5, 0.33, 1.0 / 12}}};
  const Surface& surface = mesh_.all;
  std::vector<int> order(surface.count()), visitor(surface.count(), -1);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](int t) { return norm(normalOf(surface.corners(t))); });
  std::vector<bool> covered(surface.count());
  std::vector<SizeField::Facet> bends;
  for (const int start : order) {
    if (covered[start]) continue;
    const Point center = centerOf(surface.corners(start));
    const double own = sizes[faceOf(surface.faces[start])];
    double size = own;
    std::array<double, 2> turnedArea{};
    std::vector<std::pair<double, int>> near;
    std::priority_queue<std::pair<double, int>, std::vector<std::pair<double, int>>, std::greater<>> front;
    front.emplace(0, start);
    visitor[start] = start;
    for (double distance = 0; !front.empty() && turns[1].sizePerDistance * distance < size;) {
      const int t = front.top().second;
      distance = std::max(distance, front.top().first);
      front.pop();
      near.emplace_back(distance, t);
      for (std::size_t k = 0; k < turns.size(); ++k)
        if (cosine(normals_[start], normals_[t]) < turns[k].cosine &&
            (turnedArea[k] += norm(normalOf(surface.corners(t)))) > 0.03 * distance * distance)
          size = std::min(size, std::max({turns[k].sizePerDistance * distance, turns[k].finestShare * own,
                                          4 * roughness_}));
      for (const int next : beside_[t])
        if (next >= 0 && std::exchange(visitor[next], start) != start)
          front.emplace(norm(nearestOnTriangle(center, surface.corners(next)) - center), next);
    }
    for (const auto& [distance, t] : near)
      if (distance < size && norm(centerOf(surface.corners(t)) - center) < 0.7 * size) covered[t] = true;
    if (size < own) bends.push_back({surface.corners(start), size, -1});
  }
  return bends;
}

}  // namespace savflow::mesher
