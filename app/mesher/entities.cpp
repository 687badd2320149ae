#include "app/mesher/entities.hpp"

#include <algorithm>

namespace savflow::mesher {
namespace {

namespace model = gmsh::model;
namespace occ = gmsh::model::occ;

}  // namespace

Entities ofDimension(Entities entities, int dimension) {
  std::erase_if(entities, [&](const auto& entity) { return entity.first != dimension; });
  return entities;
}

Entities rimOf(const Entities& entities) {
  Entities boundary;
  model::getBoundary(entities, boundary, true, false);
  std::ranges::sort(boundary);
  return boundary;
}

std::vector<Point> nodesByTag() {
  std::vector<std::size_t> tags;
  std::vector<double> coordinates, unused;
  model::mesh::getNodes(tags, coordinates, unused, -1, -1, false, false);
  std::vector<Point> nodes(tags.empty() ? 0 : std::ranges::max(tags) + 1);
  for (std::size_t k = 0; k < tags.size(); ++k)
    nodes[tags[k]] = {coordinates[3 * k], coordinates[3 * k + 1], coordinates[3 * k + 2]};
  return nodes;
}

Mass::Mass(const std::pair<int, int>& entity) {
  occ::getMass(entity.first, entity.second, measure);
  occ::getCenterOfMass(entity.first, entity.second, center[0], center[1], center[2]);
}

}  // namespace savflow::mesher
