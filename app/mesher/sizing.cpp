#include "app/mesher/sizing.hpp"

#include <gmsh.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "app/mesher/entities.hpp"
#include "solver/mesh/disjoint_sets.hpp"
#include "solver/mesh/polyline.hpp"

namespace savflow::mesher {
namespace {

namespace mesh = gmsh::model::mesh;
using Facet = SizeField::Facet;

constexpr double cellsPerTurn =
    12;  // A parabola through 30 degrees of a circle misses it by 1.5e-4 of the radius.

// Returns the nodes, by their tags.
std::vector<Point> meshBoundary(const MesherJob& job, const Fluid& fluid, double perTurn, double finest) {
  std::map<std::pair<int, int>, double> sizeOn;
  double smallest = job.size;
  for (const BoundaryPiece& piece : fluid.boundary) {
    if (piece.tag == 0) continue;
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
  gmsh::option::setNumber("Mesh.MeshSizeFromCurvature", perTurn);
  gmsh::option::setNumber("Mesh.MeshSizeMin", finest * smallest);
  mesh::generate(fluid.dimension - 1);
  gmsh::option::setNumber("Mesh.MeshSizeFromCurvature", 0);
  gmsh::option::setNumber("Mesh.MeshSizeMin", 0);
  mesh::removeSizeCallback();
  return nodesByTag();
}

}  // namespace

std::vector<Facet> trialFacets(const MesherJob& job, const Fluid& fluid) {
  const std::vector<Point> nodes = meshBoundary(job, fluid, cellsPerTurn, finestShare(fluid.dimension));
  std::vector<Facet> facets;
  DisjointSets shells(nodes.size());
  for (const BoundaryPiece& piece : fluid.boundary) {
    if (piece.tag == 0) continue;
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
      facets.push_back({{a, b, c},
                        std::max(wanted, piece.size / (fluid.dimension == 2 ? 200 : 12)),
                        corner[0],
                        piece.owner != nullptr && piece.owner->kind == ShapeKind::Line});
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

Surface triangulated(const MesherJob& job, const Fluid& fluid) {
  Surface surface{meshBoundary(job, fluid, 4 * cellsPerTurn, 0.05)};
  for (int k = 0; k < std::ssize(fluid.boundary); ++k) {
    std::vector<std::size_t> elements, corners;
    if (fluid.boundary[k].tag != 0) mesh::getElementsByType(2, elements, corners, fluid.boundary[k].tag);
    for (auto at = corners.begin(); at != corners.end(); at += 3)
      surface.add({static_cast<int>(at[0]), static_cast<int>(at[1]), static_cast<int>(at[2])}, k);
  }
  mesh::clear();
  return surface;
}

double SizeField::Facet::distance(const Point& point) const {
  return corners[1] == corners[2] ? distanceToSegment(point, corners[0], corners[1])
                                  : norm(nearestOnTriangle(point, corners) - point);
}

SizeField::SizeField(const MesherJob& job, std::vector<Facet> sources)
    : largest_(job.size), smallest_(job.size), growth_(job.growth), sources_(std::move(sources)) {
  if (!job.background.sizes.empty()) background_ = std::make_shared<const SizeLookup>(job.background);
  std::erase_if(sources_, [&](const Facet& facet) { return facet.size >= largest_; });
  for (const Facet& source : sources_) smallest_ = std::min(smallest_, source.size);
  tree_ = treeOf(sources_);
  for (const Shape& region : job.refinements)
    regions_.emplace_back(ShapeDistance(region), region.size.value_or(largest_));
}

double SizeField::operator()(const Point& point) const {
  if (background_) return (*background_)(point);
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
