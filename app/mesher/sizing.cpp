#include "app/mesher/sizing.hpp"

#include <gmsh.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "solver/mesh/disjoint_sets.hpp"
#include "solver/mesh/polyline.hpp"

namespace savflow::mesher {
namespace {

namespace mesh = gmsh::model::mesh;
using Facet = SizeField::Facet;

constexpr double cellsPerTurn =
    12;  // A parabola through 30 degrees of a circle misses it by 1.5e-4 of the radius.

// How far below its own size a boundary is refined for its details. Small cells shorten the time step.
double finestShare(int dimension) {
  return dimension == 2 ? 1.0 / 4 : 1.0 / 3;
}

void meshBoundary(const MesherJob& job, const Fluid& fluid) {
  std::map<std::pair<int, int>, double> sizeOn;
  double smallest = job.size;
  for (const BoundaryPiece& piece : fluid.boundary) {
    gmsh::vectorpair entities;
    if (fluid.dimension == 3) gmsh::model::getBoundary({{2, piece.tag}}, entities, false, false);
    entities.emplace_back(fluid.dimension - 1, piece.tag);
    for (const auto& entity : entities) {
      double& size = sizeOn.emplace(entity, piece.size).first->second;
      size = std::min(size, piece.size);
    }
    smallest = std::min(smallest, piece.size);
  }
  mesh::setSizeCallback([&](int dimension, int tag, double, double, double) {
    const auto found = sizeOn.find({dimension, tag});
    return found == sizeOn.end() ? job.size : found->second;
  });
  gmsh::option::setNumber("Mesh.MeshSizeFromCurvature", cellsPerTurn);
  gmsh::option::setNumber("Mesh.MeshSizeMin", finestShare(fluid.dimension) * smallest);
  mesh::generate(fluid.dimension - 1);
  gmsh::option::setNumber("Mesh.MeshSizeFromCurvature", 0);
  gmsh::option::setNumber("Mesh.MeshSizeMin", 0);
  mesh::removeSizeCallback();
}

std::vector<Facet> trialFacets(const MesherJob& job, const Fluid& fluid) {
  meshBoundary(job, fluid);
  std::vector<std::size_t> tags;
  std::vector<double> coordinates, unused;
  mesh::getNodes(tags, coordinates, unused, -1, -1, false, false);
  std::vector<Point> nodes(tags.empty() ? 0 : std::ranges::max(tags) + 1);
  for (std::size_t k = 0; k < tags.size(); ++k)
    nodes[tags[k]] = {coordinates[3 * k], coordinates[3 * k + 1], coordinates[3 * k + 2]};

  std::vector<Facet> facets;
  DisjointSets shells(nodes.size());
  for (const BoundaryPiece& piece : fluid.boundary) {
    std::vector<std::size_t> elements, corners;
    mesh::getElementsByType(fluid.dimension - 1, elements, corners, piece.tag);
    for (auto at = corners.begin(); at != corners.end(); at += fluid.dimension) {
      const std::array<int, 3> corner{static_cast<int>(at[0]), static_cast<int>(at[1]),
                                      static_cast<int>(at[fluid.dimension - 1])};
      const Point &a = nodes[corner[0]], &b = nodes[corner[1]], &c = nodes[corner[2]];
      for (const int other : corner) shells.join(corner[0], other);
      // Dividing a length into whole cells shortens them a little, which is no reason to refine.
      const double longest = std::max({norm(a - b), norm(b - c), norm(c - a)});
      const double wanted = longest > 0.75 * piece.size ? piece.size : longest;
      facets.push_back(
          {{a, b, c}, std::max(wanted, piece.size / (fluid.dimension == 2 ? 200 : 12)), corner[0]});
    }
  }
  for (Facet& facet : facets) facet.shell = shells.find(facet.shell);
  mesh::clear();
  return facets;
}

BoxTree treeOf(const std::vector<Facet>& facets) {
  std::vector<Bounds> boxes(facets.size());
  std::ranges::transform(facets, boxes.begin(), &Facet::box);
  return BoxTree(std::move(boxes));
}

// A gap between a body and a wall, or another body, gets cells about as long as it is wide.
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

}  // namespace

double SizeField::Facet::distance(const Point& point) const {
  const Point normal = cross(corners[1] - corners[0], corners[2] - corners[0]);
  if (corners[1] == corners[2]) return distanceToSegment(point, corners[0], corners[1]);
  double nearest = -1;
  for (int k = 0; k < 3; ++k) {
    const Point &from = corners[k], &to = corners[(k + 1) % 3];
    if (dot(cross(to - from, point - from), normal) > 0) continue;
    const double beside = distanceToSegment(point, from, to);
    nearest = nearest < 0 ? beside : std::min(nearest, beside);
  }
  return nearest >= 0 ? nearest : std::abs(dot(point - corners[0], normal)) / norm(normal);
}

SizeField::SizeField(const MesherJob& job, const Fluid& fluid)
    : largest_(job.size), smallest_(job.size), growth_(job.growth), sources_(trialFacets(job, fluid)) {
  refineGaps(sources_, fluid.dimension);
  std::erase_if(sources_, [&](const Facet& facet) { return facet.size >= largest_; });
  for (const Facet& source : sources_) smallest_ = std::min(smallest_, source.size);
  tree_ = treeOf(sources_);
  for (const Shape& region : job.refinements)
    regions_.emplace_back(ShapeDistance(region), region.size.value_or(largest_));
}

double SizeField::operator()(const Point& point) const {
  double size = largest_;
  for (const auto& [distance, inside] : regions_) size = std::min(size, inside + growth_ * distance(point));
  double reach = (size - smallest_) / growth_;
  tree_.search(point, reach, [&](int index) {
    const Facet& source = sources_[index];
    if (source.size + growth_ * tree_.box(index).distance(point) >= size) return;
    size = std::min(size, source.size + growth_ * source.distance(point));
    reach = (size - smallest_) / growth_;
  });
  return size;
}

}  // namespace savflow::mesher
