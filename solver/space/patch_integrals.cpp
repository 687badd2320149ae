#include "solver/space/patch_integrals.hpp"

#include <map>

#include "solver/space/facets.hpp"

namespace savflow {
namespace {

SparseVector gathered(const std::map<int, double>& entries, double factor) {
  SparseVector vector;
  for (const auto& [index, value] : entries) {
    if (value == 0) continue;
    vector.index.push_back(index);
    vector.value.push_back(factor * value);
  }
  return vector;
}

}  // namespace

SparseVector flowRateWeights(const Space& space, const Patch& patch) {
  std::map<int, double> weights;
  for (const Facet& facet : patch.facets)
    for (const FacetPoint& point : facetPoints(*space.mesh, facet))
      for (const int local : sideNodes(space.dimension, facet.side))
        for (int axis = 0; axis < space.dimension; ++axis)
          weights[space.entryOf(space.cell(facet.cell)[local], axis)] +=
              point.basis.value[local] * point.area[axis];
  return gathered(weights, 1);
}

SparseVector meanWeights(const Space& space, const Patch& patch) {
  std::map<int, double> weights;
  double measure = 0;
  for (const Facet& facet : patch.facets) {
    for (const FacetPoint& point : facetPoints(*space.mesh, facet)) {
      measure += norm(point.area);
      for (const int local : sideNodes(space.dimension, facet.side).first(space.dimension))
        weights[space.cell(facet.cell)[local]] += point.basis.linear[local] * norm(point.area);
    }
  }
  return gathered(weights, 1 / measure);
}

}  // namespace savflow
