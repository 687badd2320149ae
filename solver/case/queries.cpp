#include "solver/case/queries.hpp"

#include <algorithm>

namespace savflow {

int dimension(const Shape& shape) {
  using enum ShapeKind;
  constexpr std::array solids{Box, Sphere, Cylinder, Bend, File};
  return std::ranges::count(solids, shape.kind) > 0 ? 3 : 2;
}

int dimension(const Geometry& geometry) {
  return !geometry.domain ? 2 : geometry.extrude ? 3 : dimension(*geometry.domain);
}

int knownDimension(const Shape& shape) {
  return shape.kind == ShapeKind::File ? 0 : dimension(shape);
}

int knownDimension(const Case& setup) {
  if (!setup.geometry.domain) return 0;
  return setup.geometry.extrude ? 3 : knownDimension(*setup.geometry.domain);
}

bool isAirfoil(const Shape& shape) {
  return shape.kind == ShapeKind::Naca || shape.kind == ShapeKind::Airfoil;
}

bool isBlock(const Shape& shape) {
  return shape.kind == ShapeKind::Rectangle || shape.kind == ShapeKind::Box;
}

bool canBeGrid(const Geometry& geometry) {
  return geometry.domain && isBlock(*geometry.domain) &&
         (geometry.domain->kind == ShapeKind::Box || geometry.domain->angle == 0) &&
         geometry.bodies.empty() && geometry.refinements.empty();
}

Boundary boundaryOf(const Case& setup, const std::string& name) {
  if (const auto own = setup.boundaries.find(name); own != setup.boundaries.end()) return own->second;
  for (const auto& [other, boundary] : setup.boundaries)
    if (boundary.type == BoundaryType::Periodic && boundary.partner == name)
      return {.type = BoundaryType::Periodic, .partner = other};
  return {};
}

bool sameButForWords(Case a, const Case& b) {
  a.title = b.title;
  a.description = b.description;
  return a == b;
}

bool samePast(Case a, const Case& b) {
  a.time.end = b.time.end;
  a.time.steady = b.time.steady;
  a.output = b.output;
  return sameButForWords(std::move(a), b);
}

bool sameEquations(const Case& a, const Case& b) {
  return a.fluid.viscosity == b.fluid.viscosity && a.fluid.density == b.fluid.density &&
         a.scheme == b.scheme && a.scales == b.scales && a.boundaries == b.boundaries &&
         a.forcing == b.forcing;
}

bool sameProblem(const Case& a, const Case& b) {
  return a.geometry.domain == b.geometry.domain && a.geometry.bodies == b.geometry.bodies &&
         a.geometry.extrude == b.geometry.extrude && a.boundaries == b.boundaries &&
         a.fluid.viscosity == b.fluid.viscosity && a.forcing == b.forcing;
}

}  // namespace savflow
