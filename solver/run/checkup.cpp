#include "solver/run/checkup.hpp"

#include <algorithm>

#include "solver/base/text.hpp"
#include "solver/fem/facets.hpp"
#include "solver/mesh/measures.hpp"
#include "solver/run/simulation.hpp"
#include "solver/schemes/stepper.hpp"

namespace savflow {
namespace {

double narrowestExtent(const Mesh& mesh) {
  const Bounds box = bounds(mesh);
  const Point extent = box.max - box.min;
  return *std::min_element(extent.begin(), extent.begin() + mesh.dimension);
}

/// The patches of bodies: those that are drawn, and those with a force monitor.
std::vector<const Patch*> bodyPatches(const Case& setup, const Mesh& mesh) {
  std::vector<const Patch*> patches;
  for (const ForceMonitor& force : setup.forces) patches.push_back(mesh.findPatch(force.boundary));
  for (const Shape& body : setup.geometry.bodies) patches.push_back(mesh.findPatch(body.name));
  std::erase(patches, nullptr);
  return patches;
}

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

ReynoldsNumber reynoldsNumber(const Case& setup, const Space& space, const Constraints& constraints,
                              const BoundaryValues& boundaryValues, double largestSpeed) {
  const Mesh& mesh = *space.mesh;
  const double inflow = meanInflow(setup, space, constraints, boundaryValues);
  ReynoldsNumber result{.velocity = inflow > 0.05 * largestSpeed ? inflow : largestSpeed,
                        .length = narrowestExtent(mesh)};
  const std::vector<const Patch*> bodies = bodyPatches(setup, mesh);
  if (!bodies.empty()) {
    const Point extent = patchExtent(mesh, *bodies.front());
    if (std::min(extent[0], extent[1]) > 1e-9 * norm(extent)) result.length = std::max(extent[0], extent[1]);
  }
  for (const Shape& body : setup.geometry.bodies) {
    if (bodies.empty() || bodies.front()->name != body.name) continue;
    if (body.kind == ShapeKind::Naca || body.kind == ShapeKind::Airfoil) result.length = body.chord;
    if (body.kind == ShapeKind::Circle || body.kind == ShapeKind::Sphere || body.kind == ShapeKind::Cylinder)
      result.length = 2 * body.radius;
  }
  result.value = result.velocity * result.length / setup.fluid.viscosity;
  return result;
}

/// The mean size of the cells on the bodies, or else on the walls, or else of all.
double boundaryLayerCellSize(const Discretisation& on) {
  const Mesh& mesh = *on.space.mesh;
  std::vector<const Patch*> patches = bodyPatches(on.setup, mesh);
  if (patches.empty())
    for (std::size_t patch = 0; patch < mesh.patches.size(); ++patch)
      if (on.conditions[patch].type == BoundaryType::Wall) patches.push_back(&mesh.patches[patch]);
  double sum = 0, count = 0;
  for (const Patch* patch : patches) {
    for (const Facet& facet : patch->facets) {
      // The cell's height over the wall, which is what a stretched cell resolves.
      sum += 1 / norm(FacetPoint(mesh, facet, sideRule(mesh.dimension, facet.side)[0])
                          .map.linearGradient(facet.side));
      ++count;
    }
  }
  return count > 0 ? sum / count : std::pow(measure(mesh) / mesh.cellCount(), 1.0 / mesh.dimension);
}

/// In the case's scales the divergence is about epsilon^s p, and p is at least the dynamic pressure.
double expectedSeepage(const Discretisation& on) {
  return std::pow(on.setup.scheme.epsilon, levelCount(on.setup.scheme)) * on.scales.speed /
         on.scales.velocity;
}

}  // namespace

bool looksCompressible(const Discretisation& discretisation) {
  return discretisation.setup.scheme.method != Method::Projection &&
         expectedSeepage(discretisation) >= 0.5 * visibleSeepage;
}

Notice refineNotice(Notice::Severity severity, const std::string& finding, const Case& setup, double factor) {
  Notice notice{severity, finding + " Refine the mesh."};
  if (setup.mesh.bodySize)
    notice.mend.push_back("mesh.body_size=" + roundedText(factor * *setup.mesh.bodySize, 2));
  if (setup.mesh.size) notice.mend.push_back("mesh.size=" + roundedText(factor * *setup.mesh.size, 2));
  std::string divisions;
  for (const int count : setup.mesh.divisions)
    divisions += (divisions.empty() ? "" : ",") + exactText(std::ceil(count / factor));
  if (!divisions.empty()) notice.mend = {"mesh.divisions=[" + divisions + "]"};
  if (!notice.mend.empty()) notice.mendLabel = "Refine the mesh";
  return notice;
}

Notice compressibleNotice(const Case& setup, double seepage) {
  const double factor = std::pow(0.1 * visibleSeepage / seepage, 1.0 / levelCount(setup.scheme));
  const std::string epsilon = roundedText(setup.scheme.epsilon * factor, 1);
  return {Notice::Severity::Warning,
          "With epsilon = " + roundedText(setup.scheme.epsilon) +
              " the flow is visibly compressible: the velocity may be off by " +
              roundedText(std::min(100 * seepage, 100.0), 3) + " %. Lower scheme.epsilon to " + epsilon +
              (setup.scheme.method == Method::PSav ? ", or use SR-SAV." : ", or raise scheme.iterations."),
          "Lower ε",
          {"scheme.epsilon=" + epsilon}};
}

std::vector<Notice> checkBeforeRun(const Discretisation& discretisation) {
  const Discretisation& on = discretisation;
  const Case& setup = on.setup;
  const Mesh& mesh = *on.space.mesh;
  on.boundaryValues.requireFinite(0);
  for (const double time : sampleTimes(setup, on.boundaryValues.dependsOnTime()))
    on.boundaryValues.requireBalance(time);
  const VectorField exact(setup.exact.velocity, mesh.dimension, "exact.velocity");

  std::vector<Notice> notices;
  for (const std::string& warning : mesh.warnings) notices.push_back({.message = warning});

  const ReynoldsNumber reynolds =
      reynoldsNumber(setup, on.space, on.constraints, on.boundaryValues, on.scales.speed);
  const double layer = reynolds.length / std::sqrt(reynolds.value), cell = boundaryLayerCellSize(on);
  if (reynolds.value > 20 && cell > 1.25 * layer)
    notices.push_back(refineNotice(Notice::Severity::Warning,
                                   "The mesh is too coarse for Re = " + roundedText(reynolds.value) +
                                       ": boundary layers are about " + roundedText(layer, 2) +
                                       " thick, and the cells there " + roundedText(cell, 2) + ".",
                                   setup, layer / cell));

  if (looksCompressible(on)) notices.push_back(compressibleNotice(setup, expectedSeepage(on)));
  return notices;
}

ReynoldsNumber reynoldsNumber(const Case& setup, const Mesh& mesh) {
  const std::vector<Boundary> conditions = patchConditions(setup, mesh);
  const Space space(std::shared_ptr<const Mesh>(std::shared_ptr<void>(), &mesh), conditions);
  const Constraints constraints(space, conditions);
  const BoundaryValues boundaryValues(space, conditions, constraints);
  return reynoldsNumber(setup, space, constraints, boundaryValues,
                        flowScales(setup, space, conditions, boundaryValues).speed);
}

// Fitted to measured peaks (docs/performance.md). A row of the factor grows as log n in 2D, and as n^(1/3) in
// 3D.
CostEstimate estimateCost(const Mesh& mesh) {
  const long unknowns = static_cast<long>(mesh.dimension) * mesh.nodeCount() + mesh.vertexCount;
  const auto n = static_cast<double>(unknowns);
  const double bytesEach =
      mesh.dimension == 2 ? 900 + 8 * std::max(11 * std::log2(n) - 85, 20.0) : 2400 + 8 * 14 * std::cbrt(n);
  return {unknowns, 2e7 + n * bytesEach};
}

}  // namespace savflow
