#include "solver/drivers/reynolds.hpp"

#include <algorithm>
#include <cmath>

#include "solver/case/queries.hpp"
#include "solver/mesh/measures.hpp"

namespace savflow {
namespace {

/// A uniform inflow keeps its own speed, though its nodes on a wall rest.
double meanSpeed(int patch, std::span<const double> values, const Space& space,
                 const Constraints& constraints, const BoundaryValues& boundaryValues) {
  double integral = 0, least = HUGE_VAL, most = 0;
  for (std::size_t k = 0; k < constraints.moving.size(); ++k) {
    if (constraints.moving[k].patch != patch) continue;
    const double speed = norm(space.at(values, static_cast<int>(k)));
    integral += speed * norm(boundaryValues.fluxWeight(k));
    least = std::min(least, speed);
    most = std::max(most, speed);
  }
  return least > (1 - 1e-6) * most ? most : integral / measure(*space.mesh, space.mesh->patches[patch]);
}

/// The mean speed on the patch with the largest inflow, or 0.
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
    speed = meanSpeed(static_cast<int>(largest - flux.begin()), values, space, constraints, boundaryValues);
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
    const Point extent = bounds(mesh, *bodies.front()).sides();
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
