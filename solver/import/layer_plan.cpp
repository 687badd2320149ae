#include "solver/import/layer_plan.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include "solver/base/errors.hpp"
#include "solver/case/formula.hpp"
#include "solver/case/queries.hpp"
#include "solver/case/typed_units.hpp"
#include "solver/mesh/revolve.hpp"
#include "solver/mesh/wall_layers.hpp"
#include "solver/shapes/outline.hpp"

namespace savflow {
namespace {

/// From here on a boundary layer is thinner than a body's default cells.
constexpr double layersFromReynolds = 2000;

/// The largest in time. A flow rate is taken to fill the domain's width.
double meanSpeed(const Case& setup, const Boundary& inflow) {
  const bool byRate = !inflow.flowRate.empty(), round = setup.geometry.axisymmetric;
  if (!byRate && inflow.speedInTime.empty()) return std::abs(inflow.speed);
  const Formula given(byRate ? formulaIn(flowRateUnit(round ? 3 : 2), inflow.flowRate) : inflow.speedInTime);
  // A prime number of samples falls in line with few periods.
  constexpr int samples = 37;
  double largest = 0;
  for (int k = 1; k <= samples; ++k)
    if (const double value = given({}, setup.time.end * k / samples); std::isfinite(value))
      largest = std::max(largest, std::abs(value));
  if (!byRate) return largest;
  const Shape& domain = *setup.geometry.domain;
  if (!domain.file.empty()) return 0;
  if (round) return largest / (std::numbers::pi * std::pow(bounds(domain).max[1], 2));
  return largest / (domain.kind == ShapeKind::Channel ? domain.width : bounds(domain).shortestSide(2));
}

/// By the given speeds and the first body, or else the domain's width. Zero where only a file could tell.
double roughReynoldsNumber(const Case& setup) {
  const auto body = std::ranges::find_if(setup.geometry.bodies, isObstacle);
  const bool hasBody = body != setup.geometry.bodies.end();
  const Shape& shape = hasBody ? *body : *setup.geometry.domain;
  if (!isAirfoil(shape) && !shape.file.empty()) return 0;
  const Bounds box =
      isAirfoil(shape) ? Bounds{shape.center, shape.center + Point{shape.chord}} : bounds(shape);
  const double length = shape.kind == ShapeKind::Channel ? shape.width
                        : hasBody                        ? box.longestSide()
                                                         : box.shortestSide(2);
  double speed = 0;
  for (const auto& [name, boundary] : setup.boundaries) {
    if (boundary.type == BoundaryType::Velocity && boundary.profile != Profile::Formula) {
      speed = std::max(speed, meanSpeed(setup, boundary));
    } else if (boundary.type == BoundaryType::Velocity || boundary.type == BoundaryType::Wall) {
      speed = std::max(speed, std::abs(boundary.omega) * length / 2);
      for (const std::string& text : boundary.value)
        if (const double value = Formula(text)(box.middle(), 0); std::isfinite(value))
          speed = std::max(speed, std::abs(value));
    }
  }
  return speed * length / setup.fluid.viscosity;
}

// A fixed step was chosen for the cells as they are, and a grid or a file for its own.
int automaticCount(const Case& setup) {
  if (knownDimension(setup) != 2 || !setup.mesh.divisions.empty() ||
      (setup.time.step && !solvesSteady(setup)))
    return 0;
  try {
    // Each further layer halves the first, as four times the Reynolds number does the boundary layer.
    const double excess = roughReynoldsNumber(setup) / layersFromReynolds;
    return excess >= 1 ? static_cast<int>(std::min(2 + std::log2(excess) / 2, 6.0)) : 0;
  } catch (const InputError&) {
    return 0;  // Whoever meshes or runs the case says what is wrong with it.
  }
}

}  // namespace

LayerPlan::LayerPlan(const Case& setup)
    : count(setup.mesh.wallLayers ? static_cast<int>(*setup.mesh.wallLayers) : automaticCount(setup)) {
  for (const auto& [name, boundary] : setup.boundaries) {
    if (count == 0 || boundary.type == BoundaryType::Wall) continue;
    notWalls.insert(name);
    if (boundary.type == BoundaryType::Periodic) notWalls.insert(boundary.partner);
  }
}

Mesh LayerPlan::appliedTo(Mesh mesh) const {
  if (count == 0) return mesh;
  if (mesh.dimension != 2)
    throw InputError(
        "mesh.wall_layers is for 2D meshes. Leave it out, and give mesh.body_size or solve.accuracy.",
        "mesh.wall_layers");
  std::set<std::string> walls;
  for (const Patch& patch : mesh.patches)
    if (!notWalls.contains(patch.name) && !liesOnAxis(mesh, patch)) walls.insert(patch.name);
  return withWallLayers(mesh, walls, count);
}

}  // namespace savflow
