#include "solver/mesh/raw_mesh.hpp"

#include <algorithm>

#include "solver/base/errors.hpp"
#include "solver/mesh/limits.hpp"

namespace savflow {

const ElementShape& shapeOf(ElementKind kind) {
  // clang-format off
  static const std::array<ElementShape, 7> shapes{{
      {1, 2, {{0, 1}}, {}},
      {2, 3, {{0, 1}, {1, 2}, {2, 0}}, {}},
      {2, 4, {{0, 1}, {1, 2}, {2, 3}, {3, 0}}, {}},
      {3, 4, {{0, 1}, {1, 2}, {2, 0}, {3, 0}, {3, 2}, {3, 1}}, {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {1, 2, 3}}},
      {3, 5, {{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 4}, {2, 3}, {2, 4}, {3, 4}},
       {{0, 3, 2, 1}, {0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}}},
      {3, 6, {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 4}, {2, 5}, {3, 4}, {3, 5}, {4, 5}},
       {{0, 2, 1}, {3, 4, 5}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}}},
      {3, 8, {{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 5}, {2, 3}, {2, 6}, {3, 7}, {4, 5}, {4, 7}, {5, 6}, {6, 7}},
       {{0, 3, 2, 1}, {4, 5, 6, 7}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}}}}};
  // clang-format on
  return shapes[static_cast<std::size_t>(kind)];
}

int RawMesh::add(ElementKind kind, std::span<const int> elementNodes, int order) {
  const ElementShape& shape = shapeOf(kind);
  if (elementNodes.size() < shape.cornerCount + (order - 1) * shape.edges.size())
    throw InputError("An element has too few nodes for its type. Export the mesh again.");
  for (const int node : elementNodes)
    if (node < 0 || node >= std::ssize(nodes))
      throw InputError("An element uses a node that the file does not define. Export the mesh again.");
  RawElement element{kind};
  std::copy_n(elementNodes.begin(), shape.cornerCount, element.corner.begin());

  auto along = elementNodes.subspan(shape.cornerCount);
  for (std::size_t edge = 0; order > 1 && edge < shape.edges.size(); ++edge) {
    const int a = element.corner[shape.edges[edge][0]], b = element.corner[shape.edges[edge][1]];
    Point middle{};  // Lagrange interpolation on equally spaced nodes.
    for (int i = 0; i <= order; ++i) {
      double weight = 1;
      for (int j = 0; j <= order; ++j) weight *= j == i ? 1 : (0.5 * order - j) / (i - j);
      middle = middle + weight * nodes[i == 0 ? a : i == order ? b : along[i - 1]];
    }
    setMidpoint(a, b, middle);
    along = along.subspan(order - 1);
  }
  elements.push_back(element);
  checkElementCount(elements.size());
  return static_cast<int>(elements.size()) - 1;
}

void RawMesh::addToGroup(int element, std::int64_t number, const std::string& name) {
  RawGroup& group = groups[{elements[element].dimension(), number}];
  if (group.name.empty()) group.name = name.empty() ? std::to_string(number) : name;
  group.elements.push_back(element);
}

void RawMesh::link(const RawGroup& from, const RawGroup& to) {
  const auto lowest = [&](const RawGroup& group) {
    Point low{HUGE_VAL, HUGE_VAL, HUGE_VAL};
    for (const int element : group.elements)
      for (const int corner : elements[element].corners())
        for (int axis = 0; axis < 3; ++axis) low[axis] = std::min(low[axis], nodes[corner][axis]);
    return low;
  };
  if (!from.elements.empty() && !to.elements.empty()) periodicNodes.push_back({lowest(from), lowest(to)});
}

Point RawMesh::midpoint(int a, int b) const {
  const int edge = curvedEdges_.find(SimplexTable::key(a, b));
  return edge >= 0 ? midpoints_[edge] : 0.5 * (nodes[a] + nodes[b]);
}

void RawMesh::setMidpoint(int a, int b, const Point& point) {
  if (curvedEdges_.insert(SimplexTable::key(a, b)).second) midpoints_.push_back(point);
}

void RawMesh::scaleBulge(int a, int b, double factor) {
  const Point straight = 0.5 * (nodes[a] + nodes[b]);
  if (const int edge = curvedEdges_.find(SimplexTable::key(a, b)); edge >= 0)
    midpoints_[edge] = straight + factor * (midpoints_[edge] - straight);
}

void RawMesh::move(const std::function<Point(const Point&)>& map) {
  std::ranges::transform(nodes, nodes.begin(), map);
  std::ranges::transform(midpoints_, midpoints_.begin(), map);
}

int RawMesh::dimension() const {
  int highest = 0;
  for (const RawElement& element : elements) highest = std::max(highest, element.dimension());
  return highest;
}

void checkElementCount(std::size_t count) {
  // Boundary elements count too, and are never as many as the cells of a large mesh.
  if (count > std::size_t{2} * maxMeshCells)
    throw InputError("The mesh has more than " + std::to_string(maxMeshCells) + " cells. Make it coarser.");
}

}  // namespace savflow
