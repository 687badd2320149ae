#include "solver/mesh/locator.hpp"

#include <algorithm>
#include <limits>

#include "solver/mesh/box_tree.hpp"
#include "solver/mesh/neighbours.hpp"
#include "solver/mesh/simplex.hpp"

namespace savflow {
namespace {

constexpr double roundOff = 1e-9;  // In barycentric coordinates.

// How far the cell's edges bulge from their chords.
double bulge(const Mesh& mesh, int cell) {
  double largest = 0;
  for (int edge = 0; edge < 3 * (mesh.dimension - 1); ++edge)
    largest = std::max(largest, norm(edgeOf(mesh, cell, edge).bulge(mesh)));
  return largest;
}

Bounds paddedBounds(const Mesh& mesh, int cell) {
  std::array<Point, 4> vertices{};
  for (int v = 0; v <= mesh.dimension; ++v) vertices[v] = mesh.nodes[mesh.cell(cell)[v]];
  const Bounds box = bounds(std::span(vertices).first(mesh.dimension + 1));
  const Point pad = (2 * bulge(mesh, cell) + 1e-6 * box.diagonal()) * Point{1, 1, 1};
  return {box.min - pad, box.max + pad};
}

// Newton's method on the cell's map. Nothing if the point is far from the cell.
std::optional<Point> referencePoint(const Mesh& mesh, int cell, const Point& point) {
  Point reference{0.25, 0.25, mesh.dimension == 3 ? 0.25 : 0};
  double change = 0;
  for (int iteration = 0; iteration < 12; ++iteration) {
    const CellMap map(mesh, cell, Basis(mesh.dimension, reference));
    const Point miss = point - map.position;
    const Point step{dot(map.inverse[0], miss), dot(map.inverse[1], miss), dot(map.inverse[2], miss)};
    reference = reference + step;
    change = norm(step);
    if (!(norm(reference) < 3)) return std::nullopt;
    if (change < 1e-11) break;
  }
  return change < 1e-6 ? std::optional(reference) : std::nullopt;
}

// A point of the reference cell near this one.
Point clamped(const Basis& basis) {
  const auto weight = [&](int vertex) { return std::max(basis.linear[vertex], 0.0); };
  return (1 / (weight(0) + weight(1) + weight(2) + weight(3))) * Point{weight(1), weight(2), weight(3)};
}

}  // namespace

struct Locator::Index {
  const Mesh& mesh;
  BoxTree cells;
};

Locator::Locator(const Mesh& mesh) {
  std::vector<Bounds> boxes(mesh.cellCount());
  for (int cell = 0; cell < mesh.cellCount(); ++cell) boxes[cell] = paddedBounds(mesh, cell);
  index_ = std::make_unique<Index>(Index{mesh, BoxTree(std::move(boxes))});
}

Locator::Locator(Locator&&) noexcept = default;
Locator::~Locator() = default;

std::optional<Location> Locator::find(const Point& point) const {
  const Mesh& mesh = index_->mesh;
  const Point at{point[0], point[1], mesh.dimension == 3 ? point[2] : 0};
  std::optional<Location> nearest;
  double leastMiss = std::numeric_limits<double>::max(), reach = 0;
  index_->cells.search(at, reach, [&](int cell) {
    const auto reference = referencePoint(mesh, cell, at);
    if (!reference) return;
    const Basis basis(mesh.dimension, *reference);
    const bool inside = std::ranges::min(basis.linear) >= -roundOff;
    double miss = 0;
    if (!inside) {
      miss = norm(CellMap(mesh, cell, Basis(mesh.dimension, clamped(basis))).position - at);
      // A parabola through three points of a smooth curve misses it by a small part of its bulge.
      if (miss >= leastMiss || miss > 0.2 * bulge(mesh, cell) + 1e-6 * index_->cells.box(cell).diagonal())
        return;
    }
    nearest = Location{cell, *reference};
    leastMiss = miss;
    if (inside) reach = -1;
  });
  return nearest;
}

}  // namespace savflow
