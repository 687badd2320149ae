#include "solver/monitors/force_gauge.hpp"

#include "solver/space/facets.hpp"

namespace savflow {
namespace {

/// Takes off the integral of (nu du/dn - p n) . phi over the facets of other patches, for the test function
/// phi.
void subtractNeighbours(const Discretisation& discretisation, int patch, const std::vector<double>& test,
                        std::vector<double>& stress) {
  const Space& space = discretisation.space;
  for (int other = 0; other < static_cast<int>(discretisation.conditions.size()); ++other) {
    if (other == patch || (!fixesVelocity(discretisation.conditions[other]) &&
                           discretisation.conditions[other].type != BoundaryType::Slip))
      continue;
    for (const Facet& facet : space.mesh->patches[other].facets) {
      const auto nodes = space.cell(facet.cell);
      for (const int local : sideNodes(space.dimension, facet.side)) {
        const Point motion = space.at(test, nodes[local]);
        if (motion == Point{}) continue;
        for (const FacetPoint& point : facetPoints(*space.mesh, facet)) {
          const Point area = point.basis.value[local] * point.area;
          for (int a = 0; a < space.nodesPerCell; ++a)
            for (int axis = 0; axis < space.dimension; ++axis)
              stress[nodes[a] * space.dimension + axis] -=
                  motion[axis] * discretisation.setup.fluid.viscosity *
                  dot(point.map.toSpace(point.basis.gradient[a]), area);
          for (int v = 0; v <= space.dimension; ++v)
            stress[space.velocitySize() + nodes[v]] += point.basis.linear[v] * dot(area, motion);
        }
      }
    }
  }
}

// The residual has nu du/dn, and the true stress nu (grad u)^T n as well. Without divergence that is
// n.(w.grad)u - (w.n) div u for the motion w, which needs only the velocity of the wall itself.
void addTransposedStress(const Discretisation& discretisation, int patch, const ForceGauge::Motion& motion,
                         std::vector<double>& stress) {
  const Space& space = discretisation.space;
  if (isResting(discretisation.conditions[patch])) return;
  for (const Facet& facet : space.mesh->patches[patch].facets) {
    for (const FacetPoint& point : facetPoints(*space.mesh, facet)) {
      const Point w = motion(point.map.position);
      for (const int local : sideNodes(space.dimension, facet.side)) {
        const Point gradient = point.map.toSpace(point.basis.gradient[local]);
        const Point term = dot(w, gradient) * point.area - dot(w, point.area) * gradient;
        for (int axis = 0; axis < space.dimension; ++axis)
          stress[space.entryOf(space.cell(facet.cell)[local], axis)] +=
              discretisation.setup.fluid.viscosity * term[axis];
      }
    }
  }
}

}  // namespace

ForceGauge::ForceGauge(const Discretisation& discretisation, int patch, const std::vector<Motion>& motions)
    : discretisation_(discretisation) {
  for (const Motion& motion : motions) components_.push_back(weightsFor(patch, motion));
}

ForceGauge::Weights ForceGauge::weightsFor(int patch, const Motion& motion) const {
  const Space& space = discretisation_.space;
  const Mesh& mesh = *space.mesh;
  const Operators& operators = discretisation_.operators;
  std::vector<double> test(space.size()), inertia(space.velocitySize()),
      load(space.boundaryNodes.size() * space.dimension);
  for (const int meshNode : patchNodes(mesh, mesh.patches[patch])) {
    space.set(test, space.nodeOf[meshNode], motion(mesh.nodes[meshNode]));
    space.set(load, space.placeOnBoundary(space.nodeOf[meshNode]), motion(mesh.nodes[meshNode]));
  }
  // The matrices are symmetric, so the test function may go on either side.
  operators.mass.multiply(test, inertia, space.dimension);
  std::vector<double> stress = operators.multiply({.viscous = 1}, test);
  for (const Operators::Entry& entry : operators.slipCurvature)
    stress[entry.column] -= test[entry.row] * entry.value;
  discretisation_.sumOverRanks(inertia);
  discretisation_.sumOverRanks(stress);
  for (std::size_t outlet = 0; outlet < mesh.patches.size(); ++outlet)
    if (const SparseVector& rate = discretisation_.flowRates[outlet]; discretisation_.resistances[outlet] > 0)
      rate.addTo(stress, discretisation_.resistances[outlet] * rate.dot(test));
  subtractNeighbours(discretisation_, patch, test, stress);
  addTransposedStress(discretisation_, patch, motion, stress);
  Weights weights{SparseVector(load), SparseVector(inertia),
                  SparseVector(std::span(stress).first(space.velocitySize())),
                  SparseVector(std::span(stress).subspan(space.velocitySize()))};

  if (discretisation_.reference.isZero()) return weights;
  for (const Facet& facet : mesh.patches[patch].facets) {
    const int region = discretisation_.regionOfCell(facet.cell);
    ReferenceMoments& moments = weights.reference[region];
    for (const FacetPoint& point : facetPoints(mesh, facet)) {
      const double sweep = dot(motion(point.map.position), point.area);
      moments.level += sweep;
      moments.gradient =
          moments.gradient + sweep * (point.map.position - discretisation_.reference.origin(region));
    }
  }
  return weights;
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
  return value(solution.time);
}

Point ForceGauge::value(double time) const {
  if (series_.now.size() != 3) return {NAN, NAN, NAN};
  Point result{series_.now[0], series_.now[1], series_.now[2]};
  const ReferencePressure& reference = discretisation_.reference;
  for (std::size_t k = 0; k < components_.size(); ++k)
    for (const auto& [region, moments] : components_[k].reference)
      result[k] +=
          reference.level(region, time) * moments.level + dot(reference.gradient(time), moments.gradient);
  return result;
}

void ForceGauge::exchange(const StateArchive& archive, const std::string& name) {
  archive.within("solved").optionalList(name, series_.solved);
  archive.within("now").optionalList(name, series_.now);
}

}  // namespace savflow
