#include "solver/run/reynolds.hpp"

#include <algorithm>

#include "solver/case/queries.hpp"
#include "solver/fem/facets.hpp"
#include "solver/mesh/measures.hpp"

namespace savflow {
namespace {

/// The mean normal speed on the patch with the largest inflow, or 0.
double meanInflow(const Case& setup, const Space& space, const Constraints& constraints,
                  const BoundaryValues& boundaryValues) {
  const Mesh& mesh = *space.mesh;
  std::vector<double> values(boundaryValues.size());
  double largestFlux = 0, speed = 0;
  for (const double time : sampleTimes(setup, boundaryValues.dependsOnTime())) {
    boundaryValues.evaluate(time, values);
    std::vector<double> flux(mesh.patches.size());
    for (std::size_t k = 0; k < constraints.moving.size(); ++k)
      flux[constraints.moving[k].patch] -=
          dot(space.at(values, static_cast<int>(k)), boundaryValues.fluxWeight(k));
    const auto largest = std::max_element(flux.begin(), flux.end());
    if (largest == flux.end() || !(*largest > largestFlux)) continue;
    largestFlux = *largest;
    speed = largestFlux / measure(mesh, mesh.patches[largest - flux.begin()]);
  }
  return speed;
}

}  // namespace

std::vector<const Patch*> bodyPatches(const Case& setup, const Mesh& mesh) {
  std::vector<const Patch*> patches;
  for (const ForceMonitor& force : setup.forces) patches.push_back(mesh.findPatch(force.boundary));
  for (const Shape& body : setup.geometry.bodies) patches.push_back(mesh.findPatch(body.name));
  std::erase(patches, nullptr);
  return patches;
}

ReynoldsNumber reynoldsNumber(const Case& setup, const Space& space, const Constraints& constraints,
                              const BoundaryValues& boundaryValues, const FlowScales& scales) {
  if (!scales.driven) return {};
  const Mesh& mesh = *space.mesh;
  const double inflow = meanInflow(setup, space, constraints, boundaryValues);
  ReynoldsNumber result{.velocity = inflow > 0.05 * scales.speed ? inflow : scales.speed,
                        .length = bounds(mesh).shortestSide(mesh.dimension)};
  const std::vector<const Patch*> bodies = bodyPatches(setup, mesh);
  if (!bodies.empty()) {
    const Point extent = patchExtent(mesh, *bodies.front());
    if (std::min(extent[0], extent[1]) > 1e-9 * norm(extent)) result.length = std::max(extent[0], extent[1]);
  }
  for (const Shape& body : setup.geometry.bodies) {
    if (bodies.empty() || bodies.front()->name != body.name) continue;
    if (isAirfoil(body)) result.length = body.chord;
    if (body.kind == ShapeKind::Circle || body.kind == ShapeKind::Sphere || body.kind == ShapeKind::Cylinder)
      result.length = 2 * body.radius;
  }
  result.value = result.velocity * result.length / setup.fluid.viscosity;
  return result;
}

ReynoldsNumber reynoldsNumber(const Case& setup, const Mesh& mesh) {
  const std::vector<Boundary> conditions = patchConditions(setup, mesh);
  const Space space(std::shared_ptr<const Mesh>(std::shared_ptr<void>(), &mesh), conditions);
  const Constraints constraints(space, conditions);
  const BoundaryValues boundaryValues(space, conditions, constraints);
  return reynoldsNumber(setup, space, constraints, boundaryValues,
                        flowScales(setup, space, conditions, boundaryValues));
}

}  // namespace savflow
