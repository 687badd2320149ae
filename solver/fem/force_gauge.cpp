#include "solver/fem/force_gauge.hpp"

#include "solver/fem/facets.hpp"

namespace savflow {
namespace {

/// Takes off the integral of (nu du/dn - p n) . phi over the facets of other patches, along `axis`.
void subtractNeighbours(const Discretisation& on, int patch, const std::vector<char>& onPatch, int axis,
                        std::vector<double>& stress) {
  const Space& space = on.space;
  for (int other = 0; other < static_cast<int>(on.conditions.size()); ++other) {
    if (other == patch ||
        (!fixesVelocity(on.conditions[other]) && on.conditions[other].type != BoundaryType::Slip))
      continue;
    for (const Facet& facet : space.mesh->patches[other].facets) {
      const auto nodes = space.cell(facet.cell);
      for (const int local : sideNodes(space.dimension, facet.side)) {
        if (!onPatch[nodes[local]]) continue;
        for (const FacetPoint& point : facetPoints(*space.mesh, facet)) {
          const Point area = point.basis.value[local] * point.area;
          for (int a = 0; a < space.nodesPerCell; ++a)
            stress[nodes[a] * space.dimension + axis] -=
                on.setup.fluid.viscosity * dot(point.map.toSpace(point.basis.gradient[a]), area);
          for (int v = 0; v <= space.dimension; ++v)
            stress[space.velocitySize() + nodes[v]] += point.basis.linear[v] * area[axis];
        }
      }
    }
  }
}

}  // namespace

ForceGauge::ForceGauge(const Discretisation& discretisation, const std::string& boundary)
    : dimension_(discretisation.space.dimension) {
  const Space& space = discretisation.space;
  const Operators& operators = discretisation.operators;
  const int patch = patchIndex(*space.mesh, boundary, "force.boundary");
  std::vector<char> onPatch(space.nodeCount, false);
  for (const int meshNode : patchNodes(*space.mesh, space.mesh->patches[patch]))
    onPatch[space.nodeOf[meshNode]] = true;
  for (int node = 0; node < space.nodeCount; ++node)
    if (onPatch[node]) nodes_.push_back(node);

  for (int axis = 0; axis < dimension_; ++axis) {
    // The matrices are symmetric, so the sum of their rows is their product with this.
    std::vector<double> selector(space.size()), inertia(space.size());
    for (const int node : nodes_) selector[node * dimension_ + axis] = 1;
    operators.mass.multiply(selector.data(), inertia.data(), dimension_);
    std::vector<double> stress = operators.multiply({.viscous = 1}, selector);
    for (const Operators::Entry& entry : operators.slipCurvature)
      stress[entry.column] -= selector[entry.row] * entry.value;
    discretisation.sumOverRanks(inertia);
    discretisation.sumOverRanks(stress);
    subtractNeighbours(discretisation, patch, onPatch, axis, stress);
    inertia_[axis] = SparseVector(inertia);
    stress_[axis] = SparseVector(stress);
  }
}

Point ForceGauge::sum(const double* load, int stride) const {
  Point total{};
  for (const int node : nodes_)
    for (int axis = 0; axis < dimension_; ++axis) total[axis] += load[(node * dimension_ + axis) * stride];
  return total;
}

Point ForceGauge::force(const double* solution, double mass, const Point& loadSum) const {
  Point result = loadSum;
  for (int axis = 0; axis < dimension_; ++axis)
    result[axis] -= mass * inertia_[axis].dot(solution) + stress_[axis].dot(solution);
  return result;
}

}  // namespace savflow
