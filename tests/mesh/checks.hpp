#pragma once

#include <algorithm>
#include <numbers>

#include "solver/base/text.hpp"
#include "solver/import/build_mesh.hpp"
#include "solver/mesh/measures.hpp"
#include "solver/mesh/simplex.hpp"
#include "tests/support/files.hpp"

namespace savflow::test {

using std::numbers::pi;

/// By the divergence theorem, the flux of x through the patches is the dimension times the measure. That
/// fails if a facet is missing, counted twice or turned, or if neighbours do not conform.
inline bool isSound(const Mesh& mesh) {
  const Point origin = bounds(mesh).min - (bounds(mesh).max - bounds(mesh).min);
  double flux = 0;
  for (const Patch& patch : mesh.patches)
    for (const Facet& facet : patch.facets)
      for (const QuadraturePoint& point : sideRule(mesh.dimension, facet.side)) {
        const CellMap map(mesh, facet.cell, Basis(mesh.dimension, point.reference));
        flux += point.weight * dot(map.position - origin, map.sideNormal(facet.side));
      }
  for (int cell = 0; cell < mesh.cellCount(); ++cell)
    if (!(cellMeasure(mesh, cell) > 0 && jacobianRatio(mesh, cell) > 0)) return false;
  return std::abs(flux / mesh.dimension / measure(mesh) - 1) < 1e-9;
}

/// 0 where there is no such patch.
inline double measureOf(const Mesh& mesh, const std::string& name) {
  const Patch* patch = mesh.findPatch(name);
  return patch != nullptr ? measure(mesh, *patch) : 0;
}

inline std::string patchNames(const Mesh& mesh) {
  return joined(mesh.patches, " ", &Patch::name);
}

/// Whether the shift takes each facet of one patch, node for node, onto a facet of the other.
inline bool isPeriodic(const Mesh& mesh, const std::string& from, const std::string& to, const Point& shift) {
  const auto nodesOf = [&](const std::string& name) {
    std::vector<Point> points;
    for (const Facet& facet : mesh.findPatch(name)->facets)
      for (const int node : sideNodes(mesh.dimension, facet.side))
        points.push_back(mesh.nodes[mesh.cell(facet.cell)[node]]);
    return points;
  };
  const std::vector<Point> sources = nodesOf(from), images = nodesOf(to);
  return sources.size() == images.size() && std::ranges::all_of(sources, [&](const Point& source) {
           return std::ranges::any_of(
               images, [&](const Point& image) { return norm(source + shift - image) < 1e-9; });
         });
}

/// The key and the message of the InputError that meshing the case throws.
inline std::string meshRefusal(const Case& setup) {
  try {
    buildMesh(setup);
  } catch (const InputError& error) {
    return "[" + error.key() + "] " + error.what();
  }
  return "(accepted)";
}

inline std::string warningsOf(const auto& found) {
  return joined(found.warnings, "\n");
}

inline Shape circle(const std::string& name, double x, double y, double radius) {
  return {.name = name, .kind = ShapeKind::Circle, .center = {x, y, 0}, .radius = radius};
}

/// The DFG channel and its cylinder, with all lengths times `scale`.
inline Case cylinderCase(double scale = 1) {
  Case setup;
  setup.geometry.domain = {.kind = ShapeKind::Rectangle, .max = scale * Point{2.2, 0.41, 0}};
  setup.geometry.bodies = {circle("cylinder", 0.2 * scale, 0.2 * scale, 0.05 * scale)};
  setup.mesh = {.size = 0.035 * scale, .bodySize = 0.007 * scale};
  return setup;
}

}  // namespace savflow::test

#define VERIFY_RELATIVELY_NEAR(actual, expected, relative)                                                 \
  do {                                                                                                     \
    const double actualValue = (actual), wantedValue = (expected);                                         \
    QVERIFY2(                                                                                              \
        std::abs(actualValue - wantedValue) <= (relative)*std::abs(wantedValue),                           \
        qPrintable(                                                                                        \
            QString(#actual " is %1, not %2").arg(actualValue, 0, 'g', 12).arg(wantedValue, 0, 'g', 12))); \
  } while (false)
