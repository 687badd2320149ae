#include "solver/operators/flow_scales.hpp"

#include <algorithm>
#include <limits>

#include "solver/mesh/measures.hpp"
#include "solver/space/facets.hpp"

namespace savflow {
namespace {

/// At 0.5 the cylinder is unstable at steps that are sound from 1 on. Each further 1 lowers its drag by 0.1
/// %.
constexpr double gradDivPerSpeedAndSize = 1.5;

/// Raises `largest`, unless the value is not finite: that is reported where and when it is used.
void raise(double& largest, double value) {
  if (std::isfinite(value)) largest = std::max(largest, value);
}

double largestGivenSpeed(const Case& setup, const Space& space, const BoundaryValues& boundaryValues) {
  double speed = 0;
  std::vector<double> values(boundaryValues.size());
  for (const double time : sampleTimes(setup, boundaryValues.dependsOnTime())) {
    boundaryValues.evaluate(time, values);
    for (int k = 0; k < boundaryValues.size() / space.dimension; ++k) raise(speed, norm(space.at(values, k)));
  }
  const VectorField initial(setup.initialVelocity, space.dimension, "initial.velocity");
  if (!initial.empty())
    for (const Point& position : space.mesh->nodes) raise(speed, norm(initial(position, 0)));
  return speed;
}

/// By the forcing, or by differences of the given pressures over the distance `reach`.
double largestAcceleration(const Case& setup, const Mesh& mesh, const std::vector<Boundary>& conditions,
                           double reach) {
  double acceleration = 0;
  const VectorField forcing(setup.forcing, mesh.dimension, "forcing.force");
  for (const double time : sampleTimes(setup, forcing.dependsOnTime()))
    for (int node = 0; node < mesh.vertexCount; node += 1 + mesh.vertexCount / 1000)
      raise(acceleration, norm(forcing(mesh.nodes[node], time)));

  double highest = std::numeric_limits<double>::lowest(), negatedLowest = highest;
  for (std::size_t patch = 0; patch < conditions.size(); ++patch) {
    if (!isOpen(conditions[patch])) continue;
    const Formula pressure(conditions[patch].type == BoundaryType::Pressure ? conditions[patch].pressure
                                                                            : "0");
    const std::vector<int> nodes = patchNodes(mesh, mesh.patches[patch]);
    for (const double time : sampleTimes(setup, pressure.dependsOnTime())) {
      for (const int node : nodes) {
        const double value = pressure(mesh.nodes[node], time) / setup.fluid.density;
        raise(highest, value);
        raise(negatedLowest, -value);
      }
    }
  }
  raise(acceleration, (highest + negatedLowest) / reach);
  return acceleration;
}

}  // namespace

std::vector<double> sampleTimes(const Case& setup, bool dependsOnTime) {
  std::vector<double> times{0};
  if (!dependsOnTime) return times;
  times.push_back(setup.time.end);
  // Steps of the golden ratio fall in line with no period of the data.
  for (int k = 1; k <= 40; ++k) times.push_back(setup.time.end * std::fmod(k * 0.6180339887498949, 1.0));
  std::sort(times.begin(), times.end());
  return times;
}

FlowScales flowScales(const Case& setup, const Space& space, const std::vector<Boundary>& conditions,
                      const BoundaryValues& boundaryValues) {
  const Mesh& mesh = *space.mesh;
  const Bounds box = bounds(mesh);
  const double narrowest = box.shortestSide(mesh.dimension), longest = box.longestSide();
  const double size = std::pow(measure(mesh), 1.0 / mesh.dimension);

  // A driven flow is held back by inertia, or by viscosity as in a channel, whichever acts first.
  const double acceleration = largestAcceleration(setup, mesh, conditions, longest);
  const double driven = std::min(std::sqrt(2 * acceleration * longest),
                                 acceleration * narrowest * narrowest / (8 * setup.fluid.viscosity));
  const double given = std::max(largestGivenSpeed(setup, space, boundaryValues), driven);
  const double speed = given > 0 ? given : setup.scales.velocity.value_or(setup.fluid.viscosity / size);
  return {setup.scales.velocity.value_or(speed), setup.scales.length.value_or(size), speed, given > 0};
}

double cellSize(const Mesh& mesh, int cell) {
  const double measure = cellMeasure(mesh, cell);
  return mesh.dimension == 2 ? std::sqrt(4 / std::sqrt(3.0) * measure)
                             : std::cbrt(6 * std::sqrt(2.0) * measure);
}

std::vector<double> gradDivCoefficients(const Case& setup, const Mesh& mesh, const FlowScales& scales) {
  std::vector<double> gamma(mesh.cellCount(), setup.scheme.gradDiv.value_or(0));
  if (!setup.scheme.gradDiv)
    for (int cell = 0; cell < mesh.cellCount(); ++cell)
      gamma[cell] = gradDivPerSpeedAndSize * scales.speed * cellSize(mesh, cell);
  return gamma;
}

}  // namespace savflow
