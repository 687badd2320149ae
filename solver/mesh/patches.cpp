#include "solver/mesh/patches.hpp"

#include <algorithm>
#include <set>

#include "solver/base/text.hpp"
#include "solver/mesh/box_tree.hpp"
#include "solver/mesh/disjoint_sets.hpp"
#include "solver/mesh/measures.hpp"
#include "solver/mesh/simplex.hpp"

namespace savflow {
namespace {

constexpr std::size_t maxNewPatches = 60;

std::span<const int> facetVertices(const Mesh& mesh, const SimplexTable::Key& key) {
  return std::span(key).first(mesh.dimension);
}

Point facetCenter(const Mesh& mesh, const Facet& facet) {
  const auto key = facetKey(mesh, facet);
  Point sum{};
  for (const int vertex : facetVertices(mesh, key)) sum = sum + mesh.nodes[vertex];
  return (1.0 / mesh.dimension) * sum;
}

double facetWidth(const Mesh& mesh, const Facet& facet) {
  const double size = norm(facetNormal(mesh, facet));
  return mesh.dimension == 2 ? size : std::sqrt(size);
}

// Another of the tree's points that lies at this place, on the scale of a facet, or -1.
int otherPointAt(const BoxTree& points, const Point& place, int self, double width) {
  int found = -1;
  double reach = 1e-5 * width;
  points.search(place, reach, [&](int point) {
    if (point == self) return;
    found = point;
    reach = -1;
  });
  return found;
}

std::string freeName(const Mesh& mesh, const std::string& stem, bool numbered) {
  for (int number = 1;; ++number) {
    std::string name = number > 1 || numbered ? stem + std::to_string(number) : stem;
    if (mesh.findPatch(name) == nullptr) return name;
  }
}

// A piece that lies in a side of the bounding box is called after that side.
std::string pieceName(const Mesh& mesh, const Bounds& whole, const Patch& piece) {
  const Bounds box = bounds(mesh, piece);
  for (int side = 0; side < 2 * mesh.dimension; ++side) {
    const int axis = side / 2;
    const double gap = side % 2 == 0 ? box.max[axis] - whole.min[axis] : whole.max[axis] - box.min[axis];
    if (gap <= 1e-6 * (whole.max[axis] - whole.min[axis])) return freeName(mesh, boxSideNames()[side], false);
  }
  return freeName(mesh, "patch", true);
}

void addUntagged(Mesh& mesh, const std::vector<Facet>& facets) {
  const Bounds whole = bounds(mesh);
  std::string names;
  std::vector<SimplexTable::Key> keys;
  keys.reserve(facets.size());
  for (const Facet& facet : facets) keys.push_back(facetKey(mesh, facet));
  const auto normalAt = [&](int k, int a, int b) {
    const auto nodes = mesh.cell(facets[k].cell);
    const auto reference = [&](int vertex) {
      return referenceNode(mesh.dimension,
                           static_cast<int>(std::ranges::find(nodes, vertex) - nodes.begin()));
    };
    return CellMap(mesh, facets[k].cell, Basis(mesh.dimension, 0.5 * (reference(a) + reference(b))))
        .sideNormal(facets[k].side);
  };
  for (const std::vector<int>& members : smoothPieces(keys, normalAt)) {
    Patch piece;
    piece.facets.reserve(members.size());
    for (const int member : members) piece.facets.push_back(facets[member]);
    piece.name = pieceName(mesh, whole, piece);
    mesh.patches.push_back(std::move(piece));
    names += (names.empty() ? "" : ", ") + mesh.patches.back().name;
  }
  mesh.warnings.push_back(std::to_string(facets.size()) +
                          (mesh.dimension == 2 ? " boundary edges" : " boundary faces") +
                          " belong to no group. They were divided at sharp corners into: " + names +
                          ". Check their conditions: without one, a boundary is a wall.");
}

}  // namespace

SimplexTable::Key facetKey(const Mesh& mesh, const Facet& facet) {
  std::array<int, 3> vertices{-1, -1, -1};
  const auto local = sideNodes(mesh.dimension, facet.side);
  for (int v = 0; v < mesh.dimension; ++v) vertices[v] = mesh.cell(facet.cell)[local[v]];
  return SimplexTable::key(vertices);
}

std::vector<std::vector<int>> smoothPieces(const std::vector<SimplexTable::Key>& facets,
                                           const NormalAt& normalAt) {
  DisjointSets sets(facets.size());
  SimplexTable ridges;
  std::vector<int> firstAtRidge;
  for (int k = 0; k < std::ssize(facets); ++k) {
    const SimplexTable::Key& key = facets[k];
    const bool isTriangle = key[2] >= 0;
    for (int v = 0; v < (isTriangle ? 3 : 2); ++v) {
      const int from = key[v], to = key[isTriangle ? (v + 1) % 3 : v];
      const auto [ridge, isNew] = ridges.insert(SimplexTable::key(from, to));
      if (isNew) {
        firstAtRidge.push_back(k);
        continue;
      }
      const Point a = normalAt(k, from, to), b = normalAt(firstAtRidge[ridge], from, to);
      if (dot(a, b) >= std::cos(sharpCorner) * norm(a) * norm(b)) sets.join(k, firstAtRidge[ridge]);
    }
  }
  std::vector<std::vector<int>> pieces(facets.size());
  for (int k = 0; k < std::ssize(facets); ++k) pieces[sets.find(k)].push_back(k);
  std::erase(pieces, std::vector<int>());
  if (pieces.size() > maxNewPatches) {  // A staircase would give more patches than anyone could pick.
    std::ranges::stable_sort(pieces, std::greater(), &std::vector<int>::size);
    std::vector<int>& rest = pieces[maxNewPatches - 1];
    for (std::size_t k = maxNewPatches; k < pieces.size(); ++k)
      rest.insert(rest.end(), pieces[k].begin(), pieces[k].end());
    pieces.resize(maxNewPatches);
  }
  return pieces;
}

void warnOfSeams(Mesh& mesh, const std::vector<Facet>& boundary) {
  std::map<int, double> widthAt;
  for (const Facet& facet : boundary) {
    const auto key = facetKey(mesh, facet);
    for (const int vertex : facetVertices(mesh, key)) widthAt[vertex] = facetWidth(mesh, facet);
  }
  std::vector<Point> points, twins;
  points.reserve(widthAt.size());
  for (const auto& [vertex, width] : widthAt) points.push_back(mesh.nodes[vertex]);
  const BoxTree tree = pointTree(points);
  int index = 0;
  for (const auto& [vertex, width] : widthAt) {
    if (otherPointAt(tree, points[index], index, width) > index) twins.push_back(points[index]);
    ++index;
  }
  if (!twins.empty())
    mesh.warnings.push_back(
        "The mesh has a seam with " + std::to_string(twins.size()) + " coincident nodes, for example at " +
        pointText(twins[0], mesh.dimension) +
        ". Its cells touch but are not joined, so it acts as a thin wall. If fluid should "
        "cross it, mesh both sides with common nodes (in Gmsh: Coherence) and export again.");
}

void makePatches(Mesh& mesh, const std::vector<Facet>& boundary, std::vector<Patch> groups) {
  SimplexTable numbers;
  const auto keyOf = [](const Facet& facet) { return SimplexTable::Key{facet.cell, facet.side}; };
  for (const Facet& facet : boundary) numbers.insert(keyOf(facet));
  std::vector<int> owner(boundary.size(), -1);
  std::set<std::pair<int, int>> overlaps;
  for (int group = 0; group < std::ssize(groups); ++group)
    for (const Facet& facet : groups[group].facets) {
      int& holder = owner[numbers.find(keyOf(facet))];
      if (holder >= 0 && groups[holder].name != groups[group].name) overlaps.emplace(holder, group);
      if (holder < 0 || groups[group].facets.size() < groups[holder].facets.size()) holder = group;
    }
  for (const auto& [first, second] : overlaps) {
    const Patch &a = groups[first], &b = groups[second];
    mesh.warnings.push_back("The groups " + inQuotes(a.name) + " and " + inQuotes(b.name) +
                            " overlap. What they share goes to " +
                            inQuotes(b.facets.size() < a.facets.size() ? b.name : a.name) + ".");
  }

  for (Patch& group : groups) group.facets.clear();
  std::vector<Facet> untagged;
  for (int k = 0; k < std::ssize(boundary); ++k)
    (owner[k] >= 0 ? groups[owner[k]].facets : untagged).push_back(boundary[k]);
  std::erase_if(groups, [](const Patch& group) { return group.facets.empty(); });
  mesh.patches = std::move(groups);
  renamePatches(mesh, {});
  if (!untagged.empty()) addUntagged(mesh, untagged);
}

std::vector<std::array<std::string, 2>> linkPatches(Mesh& mesh, const std::vector<Point>& translations) {
  std::vector<std::array<std::string, 2>> links;
  std::set<std::string> linked;
  for (const Point& shift : translations) {
    std::vector<Facet> facets;
    std::vector<Point> centers;
    std::vector<int> owner;
    for (int patch = 0; patch < std::ssize(mesh.patches); ++patch)
      for (const Facet& facet : mesh.patches[patch].facets) {
        facets.push_back(facet);
        centers.push_back(facetCenter(mesh, facet));
        owner.push_back(patch);
      }
    const BoxTree tree = pointTree(centers);
    std::map<std::pair<int, int>, std::array<std::vector<Facet>, 2>> matches;
    for (int k = 0; k < std::ssize(facets); ++k) {
      const int image = otherPointAt(tree, centers[k] + shift, k, facetWidth(mesh, facets[k]));
      if (image < 0 || dot(facetNormal(mesh, facets[k]), facetNormal(mesh, facets[image])) > 0) continue;
      auto& sides = matches[{owner[k], owner[image]}];
      sides[0].push_back(facets[k]);
      sides[1].push_back(facets[image]);
    }
    for (const auto& [owners, sides] : matches) {
      const bool same = owners.first == owners.second;
      std::array names{mesh.patches[owners.first].name, mesh.patches[owners.second].name};
      const std::size_t whole = (same ? 2 : 1) * sides[0].size();
      if (mesh.patches[owners.first].facets.size() != whole ||
          mesh.patches[owners.second].facets.size() != whole || linked.contains(names[0]) ||
          linked.contains(names[1]))
        continue;
      if (same) {
        names[1] = freeName(mesh, names[0] + "_image", false);
        mesh.patches[owners.first].facets = sides[0];
        mesh.patches.push_back({names[1], sides[1]});
        mesh.warnings.push_back("The group " + inQuotes(names[0]) +
                                " holds both sides of a periodic link. One side is now " +
                                inQuotes(names[1]) + ".");
      }
      linked.insert(names.begin(), names.end());
      links.push_back(names);
    }
  }
  return links;
}

void renamePatches(Mesh& mesh, const std::map<std::string, std::string>& names) {
  std::vector<Patch> merged;
  std::map<std::string, std::size_t> place;
  for (const Patch& patch : mesh.patches) {
    const auto renamed = names.find(patch.name);
    const auto [at, isNew] =
        place.emplace(renamed != names.end() ? renamed->second : patch.name, merged.size());
    if (isNew) merged.push_back({at->first, {}});
    std::vector<Facet>& facets = merged[at->second].facets;
    facets.insert(facets.end(), patch.facets.begin(), patch.facets.end());
  }
  mesh.patches = std::move(merged);
}

const std::array<std::string, 6>& boxSideNames() {
  static const std::array<std::string, 6> names{"left", "right", "bottom", "top", "back", "front"};
  return names;
}

bool isTwoSided(const Mesh& mesh, const Patch& patch) {
  if (patch.facets.empty()) return false;
  const Facet& first = patch.facets.front();
  return std::ranges::any_of(patch.facets, [&](const Facet& other) {
    return other != first &&
           norm(facetCenter(mesh, other) - facetCenter(mesh, first)) < 1e-5 * facetWidth(mesh, first);
  });
}

}  // namespace savflow
