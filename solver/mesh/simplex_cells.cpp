#include "solver/mesh/simplex_cells.hpp"

#include <algorithm>
#include <utility>

#include "solver/mesh/measures.hpp"
#include "solver/mesh/simplex.hpp"

namespace savflow {
namespace {

// Splits by pulling: an element is the cone from its lowest corner over the faces that do not hold that
// corner, and a quad face is cut from its own lowest corner. "Lowest" is along a direction that no edge of
// a real mesh is normal to, so it survives a translation, and a box gets Kuhn's six tetrahedra.
class Splitter {
 public:
  explicit Splitter(RawMesh& raw) : raw_(raw), planar_(raw.dimension() == 2) {}

  void split(const RawElement& element, std::vector<RawElement>& pieces) {
    const ElementShape& shape = shapeOf(element.kind);
    if (shape.cornerCount == shape.dimension + 1) return pieces.push_back(element);
    if (element.kind == ElementKind::Quad) {
      for (const auto& [a, b, c] : triangles(element.corners()))
        keep({ElementKind::Triangle, {a, b, c}}, pieces);
      return;
    }
    const int apex = element.corner[lowest(element.corners())];
    for (const std::vector<int>& local : shape.faces) {
      std::vector<int> face;
      face.reserve(local.size());
      for (const int corner : local) face.push_back(element.corner[corner]);
      for (const auto& [a, b, c] : triangles(face))
        if (std::ranges::count(face, apex) == 0) keep({ElementKind::Tetrahedron, {apex, a, b, c}}, pieces);
    }
    if (raw_.isCurved() && element.kind == ElementKind::Hexahedron) {
      constexpr std::array opposite{6, 7, 4, 5, 2, 3, 0, 1};
      raw_.setMidpoint(apex, element.corner[opposite[lowest(element.corners())]], center(element, 0.25));
    }
  }

 private:
  // Some programs write a triangle as a quad, or a prism as a hexahedron, by repeating corners.
  static void keep(const RawElement& piece, std::vector<RawElement>& pieces) {
    const auto corners = piece.corners();
    if (std::ranges::all_of(corners, [&](int corner) { return std::ranges::count(corners, corner) == 1; }))
      pieces.push_back(piece);
  }

  int lowest(std::span<const int> corners) const {
    const auto rank = [&](int node) {
      return std::pair(dot(raw_.nodes[node], {0.7548776662466927, 0.5698402909980532, 0.3247179572447460}),
                       node);
    };
    return static_cast<int>(std::ranges::min_element(corners, {}, rank) - corners.begin());
  }

  // The middle of a curved quad (weight 1/2) or hexahedron (1/4), by blending its edges.
  Point center(const RawElement& element, double edgeWeight) const {
    Point sum{};
    for (const auto& [a, b] : shapeOf(element.kind).edges)
      sum = sum + edgeWeight * raw_.midpoint(element.corner[a], element.corner[b]);
    for (const int corner : element.corners()) sum = sum - 0.25 * raw_.nodes[corner];
    return sum;
  }

  // In a plane nothing else depends on the cut, so the diagonal that leaves better triangles wins.
  int betterCut(std::span<const int> quad, int first) const {
    const auto worth = [&](int from) {
      const Point& origin = raw_.nodes[quad[from % 4]];
      const auto to = [&](int step) { return raw_.nodes[quad[(from + step) % 4]] - origin; };
      const Point one = cross(to(1), to(2)), other = cross(to(2), to(3));
      return dot(one, other) > 0 ? std::min(norm(one), norm(other)) / dot(to(2), to(2)) : 0;
    };
    return worth(first + 1) > 1.01 * worth(first) ? first + 1 : first;
  }

  std::vector<std::array<int, 3>> triangles(std::span<const int> face) {
    if (face.size() == 3) return {{face[0], face[1], face[2]}};
    const int first = planar_ ? betterCut(face, lowest(face)) : lowest(face);
    const auto at = [&](int step) { return face[(first + step) % 4]; };
    if (raw_.isCurved())
      raw_.setMidpoint(at(0), at(2), center({ElementKind::Quad, {at(0), at(1), at(2), at(3)}}, 0.5));
    return {{at(0), at(1), at(2)}, {at(0), at(2), at(3)}};
  }

  RawMesh& raw_;
  bool planar_;
};

}  // namespace

void splitIntoSimplices(RawMesh& raw) {
  Splitter splitter(raw);
  std::vector<RawElement> pieces;
  pieces.reserve(raw.elements.size());
  std::vector<int> firstPiece{0};
  for (const RawElement& element : raw.elements) {
    splitter.split(element, pieces);
    checkElementCount(pieces.size());
    firstPiece.push_back(static_cast<int>(pieces.size()));
  }
  raw.elements = std::move(pieces);
  for (auto& [id, group] : raw.groups) {
    std::vector<int> members;
    for (const int element : group.elements)
      for (int piece = firstPiece[element]; piece < firstPiece[element + 1]; ++piece)
        members.push_back(piece);
    group.elements = std::move(members);
  }
}

void relaxCurvedEdges(RawMesh& raw) {
  constexpr double leastJacobianRatio = 0.15;
  Mesh one{.dimension = raw.dimension(), .cells = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9}};
  const auto edges = std::span(edgeVertices).first(one.dimension == 3 ? 6 : 3);
  const auto isSound = [&](const RawElement& cell) {
    one.nodes.clear();
    for (const int corner : cell.corners()) one.nodes.push_back(raw.nodes[corner]);
    double bulge = 0;
    for (const auto& [a, b] : edges) {
      one.nodes.push_back(raw.midpoint(cell.corner[a], cell.corner[b]));
      bulge = std::max(bulge, norm(one.nodes.back() - 0.5 * (one.nodes[a] + one.nodes[b])) /
                                  norm(one.nodes[a] - one.nodes[b]));
    }
    return bulge < 1e-9 || jacobianRatio(one, 0) >= leastJacobianRatio;
  };
  // An edge is shared, so mending one cell may spoil another.
  bool changed = one.dimension > 1;
  for (int pass = 0; pass < 100 && std::exchange(changed, false); ++pass)
    for (const RawElement& cell : raw.elements)
      if (std::ssize(cell.corners()) == one.dimension + 1 && cell.dimension() == one.dimension &&
          !isSound(cell)) {
        for (const auto& [a, b] : edges) raw.scaleBulge(cell.corner[a], cell.corner[b], 0.8);
        changed = true;
      }
}

}  // namespace savflow
