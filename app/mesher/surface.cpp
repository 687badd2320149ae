#include "app/mesher/surface.hpp"

#include "solver/mesh/disjoint_sets.hpp"
#include "solver/mesh/polyline.hpp"

#include <map>
#include <numbers>
#include <unordered_map>

namespace savflow::mesher {

void Surface::add(const Triangle& triangle, int face) {
  triangles.push_back(triangle);
  faces.push_back(face);
}

void Surface::append(const Surface& other) {
  const int first = static_cast<int>(nodes.size());
  nodes.insert(nodes.end(), other.nodes.begin(), other.nodes.end());
  for (int t = 0; t < other.count(); ++t)
    add({first + other.triangles[t][0], first + other.triangles[t][1], first + other.triangles[t][2]},
        other.faces[t]);
}

void Surface::turnInsideOut() {
  for (Triangle& triangle : triangles) std::swap(triangle[1], triangle[2]);
}

double shapeQuality(const Corners& c) {
  const double squares =
      dot(c[1] - c[0], c[1] - c[0]) + dot(c[2] - c[1], c[2] - c[1]) + dot(c[0] - c[2], c[0] - c[2]);
  return squares > 0 ? 4 * std::numbers::sqrt3 * norm(normalOf(c)) / squares : 0;
}

double cosine(const Point& a, const Point& b) {
  const double lengths = std::sqrt(dot(a, a) * dot(b, b));
  return lengths > 0 ? dot(a, b) / lengths : 0;
}

Surface partOf(const Surface& surface, const std::vector<int>& triangles) {
  Surface part;
  std::unordered_map<int, int> numbers;
  for (const int t : triangles) {
    Triangle triangle = surface.triangles[t];
    for (int& node : triangle) {
      const auto [entry, isNew] = numbers.try_emplace(node, static_cast<int>(part.nodes.size()));
      if (isNew) part.nodes.push_back(surface.nodes[node]);
      node = entry->second;
    }
    part.add(triangle, surface.faces[t]);
  }
  return part;
}

std::vector<Surface> shellsOf(const Surface& surface) {
  DisjointSets sets(surface.nodes.size());
  for (const Triangle& triangle : surface.triangles)
    for (const int node : triangle) sets.join(triangle[0], node);
  std::map<int, std::vector<int>> members;
  for (int t = 0; t < surface.count(); ++t) members[sets.find(surface.triangles[t][0])].push_back(t);
  std::vector<Surface> shells;
  shells.reserve(members.size());
  for (const auto& entry : members) shells.push_back(partOf(surface, entry.second));
  return shells;
}

BoxTree treeOf(const Surface& surface) {
  std::vector<Bounds> boxes(surface.count());
  for (int t = 0; t < surface.count(); ++t) boxes[t] = bounds(surface.corners(t));
  return BoxTree(std::move(boxes));
}

double enclosedVolume(const Surface& surface) {
  double volume = 0;
  for (int t = 0; t < surface.count(); ++t)
    volume += dot(normalOf(surface.corners(t)), surface.corners(t)[0] - surface.nodes[0]) / 3;
  return volume;
}

// By the solid angles of the triangles (Van Oosterom and Strackee, 1983).
bool encloses(const Surface& surface, const Point& point) {
  double halfAngle = 0;
  for (int t = 0; t < surface.count(); ++t) {
    const Corners corners = surface.corners(t);
    const Point a = corners[0] - point, b = corners[1] - point, c = corners[2] - point;
    halfAngle += std::atan2(dot(a, cross(b, c)), norm(a) * norm(b) * norm(c) + dot(a, b) * norm(c) +
                                                     dot(b, c) * norm(a) + dot(c, a) * norm(b));
  }
  return std::abs(halfAngle) > std::numbers::pi;
}

void pushThrough(Surface& body, const Surface& wall, double reach) {
  const BoxTree tree = treeOf(wall);
  const double near = std::abs(reach);
  for (Point& node : body.nodes) {
    const Point start = node;
    tree.search(start, near, [&](int t) {
      const Corners corners = wall.corners(t);
      const Point normal = normalOf(corners);
      if (norm(nearestOnTriangle(start, corners) - start) > near || norm(normal) == 0) return;
      const Point away = std::copysign(1 / norm(normal), reach) * normal;
      node = node + std::max(0.0, near - dot(node - corners[0], away)) * away;
    });
  }
}

}  // namespace savflow::mesher
