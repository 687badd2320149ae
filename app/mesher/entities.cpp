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

Mass::Mass(const std::pair<int, int>& entity) {
  occ::getMass(entity.first, entity.second, measure);
  occ::getCenterOfMass(entity.first, entity.second, center[0], center[1], center[2]);
}

}  // namespace savflow::mesher
