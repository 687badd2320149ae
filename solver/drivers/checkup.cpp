#include "solver/drivers/checkup.hpp"

#include <algorithm>
#include <cmath>

#include "solver/base/text.hpp"
#include "solver/drivers/reynolds.hpp"
#include "solver/mesh/measures.hpp"
#include "solver/schemes/stepper.hpp"
#include "solver/space/facets.hpp"

namespace savflow {
namespace {

/// The mean size of the cells on the bodies, or else on the walls, or else of all.
double boundaryLayerCellSize(const Discretisation& discretisation) {
  const Mesh& mesh = *discretisation.space.mesh;
  std::vector<const Patch*> patches = bodyPatches(discretisation.setup, mesh);
  if (patches.empty())
    for (std::size_t patch = 0; patch < mesh.patches.size(); ++patch)
      if (discretisation.conditions[patch].type == BoundaryType::Wall)
        patches.push_back(&mesh.patches[patch]);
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
double expectedCompression(const Discretisation& discretisation) {
  return std::pow(discretisation.setup.scheme.epsilon, traitsOf(discretisation.setup.scheme).levels) *
         discretisation.scales.speed / discretisation.scales.velocity;
}

}  // namespace

bool looksCompressible(const Discretisation& discretisation) {
  return traitsOf(discretisation.setup.scheme).penalised &&
         expectedCompression(discretisation) >= 0.5 * visibleCompression;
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

Notice compressibleNotice(const Case& setup, double compression) {
  const double factor = std::pow(0.1 * visibleCompression / compression, 1.0 / traitsOf(setup.scheme).levels);
  const std::string epsilon = roundedText(setup.scheme.epsilon * factor, 1);
  return {Notice::Severity::Warning,
          "With epsilon = " + roundedText(setup.scheme.epsilon) +
              " the flow is visibly compressible: the velocity may be off by " +
              roundedText(std::min(100 * compression, 100.0), 3) + " %. Lower scheme.epsilon to " + epsilon +
              (traitsOf(setup.scheme).levels == 1 ? ", or use SR-SAV." : ", or raise scheme.iterations."),
          "Lower ε",
          {"scheme.epsilon=" + epsilon}};
}

std::vector<Notice> checkBeforeRun(const Discretisation& discretisation) {
  const Case& setup = discretisation.setup;
  const Mesh& mesh = *discretisation.space.mesh;
  discretisation.boundaryValues.requireFinite(0);
  for (const double time : sampleTimes(setup, discretisation.boundaryValues.dependsOnTime()))
    discretisation.boundaryValues.requireBalance(time);
  const VectorField exact(setup.exact.velocity, mesh.dimension, "exact.velocity");

  std::vector<Notice> notices;
  for (const std::string& warning : mesh.warnings) notices.push_back({.message = warning});

  const ReynoldsNumber reynolds = reynoldsNumber(setup, discretisation.space, discretisation.constraints,
                                                 discretisation.boundaryValues, discretisation.scales);
  const double layer = reynolds.length / std::sqrt(reynolds.value),
               cell = boundaryLayerCellSize(discretisation);
  if (reynolds.value > 20 && cell > 1.25 * layer)
    notices.push_back(refineNotice(Notice::Severity::Warning,
                                   "The mesh is too coarse for Re = " + roundedText(reynolds.value) +
                                       ": boundary layers are about " + roundedText(layer, 2) +
                                       " thick, and the cells there " + roundedText(cell, 2) + ".",
                                   setup, layer / cell));

  if (looksCompressible(discretisation))
    notices.push_back(compressibleNotice(setup, expectedCompression(discretisation)));
  return notices;
}

}  // namespace savflow
