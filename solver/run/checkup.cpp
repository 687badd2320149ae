#include "solver/run/checkup.hpp"

#include <algorithm>
#include <cmath>

#include "solver/base/text.hpp"
#include "solver/fem/facets.hpp"
#include "solver/mesh/measures.hpp"
#include "solver/run/reynolds.hpp"
#include "solver/schemes/stepper.hpp"

namespace savflow {
namespace {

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
      reynoldsNumber(setup, on.space, on.constraints, on.boundaryValues, on.scales);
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

}  // namespace savflow
