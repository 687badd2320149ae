#include "app/mesher/stitched_surface.hpp"

#include "solver/mesh/patches.hpp"

#include <cmath>

namespace savflow::mesher {

StitchedSurface::StitchedSurface(Surface surface) : all(std::move(surface)), around_(all.nodes.size()) {
  for (int t = 0; t < all.count(); ++t)
    for (const int node : all.triangles[t]) around_[node].push_back(t);
}

StitchedSurface::Wings StitchedSurface::wings(int a, int b) const {
  Wings found;
  for (const int t : around_[around_[a].size() < around_[b].size() ? a : b]) {
    const Triangle& c = all.triangles[t];
    for (int k = 0; k < 3; ++k) {
      if (c[k] == a && c[(k + 1) % 3] == b)
        std::tie(found.left, found.leftTip) = std::pair(t, c[(k + 2) % 3]);
      if (c[k] == b && c[(k + 1) % 3] == a)
        std::tie(found.right, found.rightTip) = std::pair(t, c[(k + 2) % 3]);
    }
  }
  return found;
}

std::vector<int> StitchedSurface::neighbours(int node) const {
  std::vector<int> found;
  found.reserve(around_[node].size());
  for (const int t : around_[node]) {
    const Triangle& c = all.triangles[t];
    found.push_back(c[0] == node ? c[1] : c[1] == node ? c[2] : c[0]);
  }
  return found;
}

std::vector<Edge> StitchedSurface::edges() const {
  std::vector<Edge> found;
  for (const Triangle& c : all.triangles)
    for (int k = 0; k < 3; ++k)
      if (c[k] < c[(k + 1) % 3]) found.emplace_back(c[k], c[(k + 1) % 3]);
  return found;
}

void StitchedSurface::set(int triangle, const Triangle& corners) {
  const Triangle old = std::exchange(all.triangles[triangle], corners);
  for (int k = 0; k < 3; ++k) {
    if (old[k] >= 0 && std::ranges::count(corners, old[k]) == 0) std::erase(around_[old[k]], triangle);
    if (corners[k] >= 0 && std::ranges::count(old, corners[k]) == 0) around_[corners[k]].push_back(triangle);
  }
}

int StitchedSurface::split(int a, int b) {
  const Wings w = wings(a, b);
  const int middle = static_cast<int>(all.nodes.size());
  all.nodes.push_back(0.5 * (all.nodes[a] + all.nodes[b]));
  around_.emplace_back();
  for (const auto& [triangle, from, to, tip] :
       {std::array{w.left, a, b, w.leftTip}, std::array{w.right, b, a, w.rightTip}}) {
    set(triangle, {from, middle, tip});
    all.add({-1, -1, -1}, all.faces[triangle]);
    set(all.count() - 1, {middle, to, tip});
  }
  return middle;
}

bool StitchedSurface::canCollapse(int a, int b) const {
  const Wings w = wings(a, b);
  if (!w.exist() || w.leftTip == w.rightTip || (around_[a].size() == 3 && around_[b].size() == 3))
    return false;
  const std::vector<int> ofB = neighbours(b);
  return std::ranges::count_if(neighbours(a), [&](int node) { return std::ranges::count(ofB, node) > 0; }) ==
         2;
}

void StitchedSurface::collapse(int gone, int kept) {
  for (const int t : std::vector(around_[gone])) {
    Triangle corners = all.triangles[t];
    const bool wing = std::ranges::count(corners, kept) > 0;
    std::ranges::replace(corners, gone, kept);
    set(t, wing ? Triangle{-1, -1, -1} : corners);
  }
}

bool StitchedSurface::canFlip(int a, int b) const {
  const Wings w = wings(a, b);
  return w.exist() && w.leftTip != w.rightTip && !wings(w.leftTip, w.rightTip).exist();
}

void StitchedSurface::flip(int a, int b) {
  const Wings w = wings(a, b);
  set(w.left, {a, w.rightTip, w.leftTip});
  set(w.right, {b, w.leftTip, w.rightTip});
  all.faces[w.left] = all.faces[w.right];
}

Surface StitchedSurface::result() const {
  std::vector<int> alive;
  for (int t = 0; t < all.count(); ++t)
    if (all.triangles[t][0] >= 0) alive.push_back(t);
  return partOf(all, alive);
}

Surface withoutSlivers(Surface surface) {
  const double noise = 3e-6 * bounds(surface.nodes).diagonal();  // Of single precision, or of six digits.
  StitchedSurface mesh(std::move(surface));
  const auto mend = [&](int t) {
    const Triangle c = mesh.all.triangles[t];
    std::array<Edge, 3> edges{{{c[0], c[1]}, {c[1], c[2]}, {c[2], c[0]}}};
    std::ranges::sort(edges, {}, [&](const Edge& edge) { return mesh.length(edge); });
    const Point normal = normalOf(mesh.all.corners(t));
    const double longest = mesh.length(edges[2]), height = longest > 0 ? 2 * norm(normal) / longest : 0;
    const auto across = [&](const Edge& edge) {
      return mesh.all.corners(mesh.wings(edge.first, edge.second).right);
    };
    const auto differs = [&](const Edge& edge) {
      return cosine(normal, normalOf(across(edge))) < std::cos(sharpCorner);
    };
    const bool needle = mesh.length(edges[0]) <= 3 * std::max(height, noise);
    const bool stray = height < 0.02 * longest && differs(edges[2]) && differs(edges[1]) &&
                       (needle || differs(edges[0])) && 5 * norm(normal) < norm(normalOf(across(edges[2])));
    if (height > noise && !stray) return false;
    const auto [a, b] = edges[needle ? 0 : 2];
    if (needle && mesh.canCollapse(a, b)) {
      mesh.collapse(a, b);
    } else if (!needle && mesh.canFlip(a, b) &&
               longestEdge(across(edges[2])) * height <=
                   2 * norm(normalOf(across(edges[2]))) + noise * longest) {
      mesh.flip(a, b);
    } else {
      // A node with three triangles stands in the way, and is none of the shape's.
      const StitchedSurface::Wings w = mesh.wings(a, b);
      const int tip = mesh.around(w.leftTip).size() == 3 ? w.leftTip : w.rightTip;
      if (mesh.around(tip).size() != 3 || (tip != w.leftTip && !needle) || !mesh.canCollapse(tip, a))
        return false;
      mesh.collapse(tip, a);
    }
    return true;
  };
  bool changed = true;
  for (int pass = 0; pass < 20 && std::exchange(changed, false); ++pass)
    for (int t = 0; t < mesh.all.count(); ++t)
      changed = (mesh.all.triangles[t][0] >= 0 && mend(t)) || changed;
  return mesh.result();
}

}  // namespace savflow::mesher
