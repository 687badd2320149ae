#include "solver/monitors/force_gauge.hpp"

#include "solver/space/facets.hpp"

namespace savflow {
namespace {

/// Takes off the integral of (nu du/dn - p n) . phi over the facets of other patches, along `axis`.
void subtractNeighbours(const Discretisation& discretisation, int patch, const std::vector<char>& onPatch,
                        int axis, std::vector<double>& stress) {
  const Space& space = discretisation.space;
  for (int other = 0; other < static_cast<int>(discretisation.conditions.size()); ++other) {
    if (other == patch || (!fixesVelocity(discretisation.conditions[other]) &&
                           discretisation.conditions[other].type != BoundaryType::Slip))
      continue;
    for (const Facet& facet : space.mesh->patches[other].facets) {
      const auto nodes = space.cell(facet.cell);
      for (const int local : sideNodes(space.dimension, facet.side)) {
        if (!onPatch[nodes[local]]) continue;
        for (const FacetPoint& point : facetPoints(*space.mesh, facet)) {
          const Point area = point.basis.value[local] * point.area;
          for (int a = 0; a < space.nodesPerCell; ++a)
            stress[nodes[a] * space.dimension + axis] -=
                discretisation.setup.fluid.viscosity * dot(point.map.toSpace(point.basis.gradient[a]), area);
          for (int v = 0; v <= space.dimension; ++v)
            stress[space.velocitySize() + nodes[v]] += point.basis.linear[v] * area[axis];
        }
      }
    }
  }
}

}  // namespace

ForceGauge::ForceGauge(const Discretisation& discretisation, int patch) {
  const Space& space = discretisation.space;
  const Operators& operators = discretisation.operators;
  std::vector<char> onPatch(space.nodeCount, false);
  for (const int meshNode : patchNodes(*space.mesh, space.mesh->patches[patch]))
    onPatch[space.nodeOf[meshNode]] = true;

  for (int axis = 0; axis < space.dimension; ++axis) {
    // The matrices are symmetric, so the sum of their rows is their product with this.
    std::vector<double> test(space.size()), inertia(space.velocitySize()),
        load(space.boundaryNodes.size() * space.dimension);
    for (const int node : space.boundaryNodes)
      if (onPatch[node])
        test[space.entryOf(node, axis)] = load[space.placeOnBoundary(node) * space.dimension + axis] = 1;
    operators.mass.multiply(test, inertia, space.dimension);
    std::vector<double> stress = operators.multiply({.viscous = 1}, test);
    for (const Operators::Entry& entry : operators.slipCurvature)
      stress[entry.column] -= test[entry.row] * entry.value;
    discretisation.sumOverRanks(inertia);
    discretisation.sumOverRanks(stress);
    subtractNeighbours(discretisation, patch, onPatch, axis, stress);
    components_.push_back({SparseVector(load), SparseVector(inertia),
                           SparseVector(std::span(stress).first(space.velocitySize())),
                           SparseVector(std::span(stress).subspan(space.velocitySize()))});
  }
}

void ForceGauge::observe(const MomentumSolve& solve) {
  for (std::size_t k = 0; k < components_.size(); ++k) {
    const Weights& weights = components_[k];
    const double convection =
        solve.boundaryConvection.empty() ? 0 : weights.load.dot(solve.boundaryConvection);
    withoutPressure_[k] =
        weights.load.dot(solve.boundaryLoad) - solve.qHat * convection -
        (solve.mass * weights.inertia.dot(solve.velocity) + weights.stress.dot(solve.velocity));
  }
}

// The force on part of a closed region's boundary depends on the pressure's level, which the solve leaves
// loose and the solution has fixed.
Point ForceGauge::advance(const Solution& solution) {
  Point force = withoutPressure_;
  for (std::size_t k = 0; k < components_.size(); ++k)
    force[k] -= components_[k].pressure.dot(solution.solvedPressure);
  series_.push(force, solution.reach);
  return value();
}

Point ForceGauge::value() const {
  if (series_.now.size() != 3) return {NAN, NAN, NAN};
  return {series_.now[0], series_.now[1], series_.now[2]};
}

void ForceGauge::exchange(const StateArchive& archive, const std::string& name) {
  archive.within("solved").optionalList(name, series_.solved);
  archive.within("now").optionalList(name, series_.now);
}

}  // namespace savflow
