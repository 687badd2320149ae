#include "solver/boundary/boundary_values.hpp"

#include <algorithm>

#include "solver/base/errors.hpp"
#include "solver/base/text.hpp"
#include "solver/boundary/inflow_profile.hpp"
#include "solver/mesh/measures.hpp"
#include "solver/space/facets.hpp"

namespace savflow {
namespace {

bool hasProfile(const Boundary& boundary) {
  return boundary.type == BoundaryType::Velocity && boundary.profile != Profile::Formula;
}

/// The part of a patch's velocity that is not a formula, at the mesh's nodes on it.
std::map<int, Point> steadyVelocity(const Mesh& mesh, const Patch& patch, const Boundary& boundary) {
  std::map<int, Point> velocity;
  if (hasProfile(boundary)) {
    const bool parabolic = boundary.profile == Profile::Parabolic;
    const std::map<int, double> profile = parabolic ? developedProfile(mesh, patch) : std::map<int, double>();
    for (const auto& [node, normal] : patchNormals(mesh, patch))
      velocity[node] = -boundary.speed * (parabolic ? profile.at(node) : 1) * normal;
  } else if (boundary.type == BoundaryType::Wall && boundary.omega != 0) {
    const Point center = boundary.center ? *boundary.center : centroid(mesh, patch);
    const Point axis = mesh.dimension == 2 ? Point{0, 0, 1} : boundary.axis;
    for (const int node : patchNodes(mesh, patch))
      velocity[node] = (boundary.omega / norm(axis)) * cross(axis, mesh.nodes[node] - center);
  }
  return velocity;
}

}  // namespace

BoundaryValues::BoundaryValues(const Space& space, const std::vector<Boundary>& conditions,
                               const Constraints& constraints)
    : space_(space),
      conditions_(conditions),
      constraints_(constraints),
      movingInClosedRegion_(constraints.closed.size()) {
  const Mesh& mesh = *space.mesh;
  std::map<int, Point> weights;
  for (std::size_t index = 0; index < conditions.size(); ++index) {
    const Boundary& boundary = conditions[index];
    const Patch& patch = mesh.patches[index];
    const bool moves = fixesVelocity(boundary) && !isResting(boundary);
    patches_.push_back(
        {VectorField(fixesVelocity(boundary) && !hasProfile(boundary) ? boundary.value : VectorFormula(),
                     mesh.dimension, "boundary." + patch.name + ".value"),
         moves ? steadyVelocity(mesh, patch, boundary) : std::map<int, Point>(), moves});
    if (moves && (boundary.ramp > 0 || patches_.back().formula.dependsOnTime())) dependsOnTime_ = true;
    if (!moves && boundary.type != BoundaryType::Slip) continue;
    for (const Facet& facet : patch.facets) {
      for (const FacetPoint& point : facetPoints(mesh, facet)) {
        for (const int local : sideNodes(mesh.dimension, facet.side)) {
          Point& weight = weights[space.cell(facet.cell)[local]];
          weight = weight + point.basis.value[local] * point.area;
        }
      }
    }
  }
  for (const Constraints::Moving& moving : constraints.moving) {
    if (const int region = constraints.regionOf[moving.node]; constraints.closed[region])
      movingInClosedRegion_[region].push_back(static_cast<int>(steady_.size()));
    steady_.push_back(patches_[moving.patch].steadyAt(moving.meshNode));
    fluxWeight_.push_back(weights[moving.node]);
  }
}

void BoundaryValues::evaluate(double time, std::span<double> values) const {
  assert(std::ssize(values) == size());
  for (int k = 0; k < std::ssize(constraints_.moving); ++k) {
    const Constraints::Moving& moving = constraints_.moving[k];
    space_.set(values, k,
               rampFactor(conditions_[moving.patch], time) *
                   (steady_[k] + patches_[moving.patch].formula(space_.mesh->nodes[moving.meshNode], time)));
  }
  for (const std::vector<int>& region : movingInClosedRegion_) {
    double net = 0, gross = 0;
    for (const int k : region) {
      net += dot(space_.at(values, k), fluxWeight_[k]);
      gross += std::abs(dot(space_.at(values, k), fluxWeight_[k]));
    }
    for (const int k : region) {
      const Point value = space_.at(values, k);
      const Point& weight = fluxWeight_[k];
      if (const double flux = std::abs(dot(value, weight)); flux != 0)
        space_.set(values, k, value - (net / gross * flux / dot(weight, weight)) * weight);
    }
  }
}

void BoundaryValues::requireFinite(double time) const {
  for (const Constraints::Moving& moving : constraints_.moving)
    patches_[moving.patch].formula.checked(space_.mesh->nodes[moving.meshNode], time);
}

// The fluxes are those of the formulas themselves, so they hold no error of interpolation or of corners.
void BoundaryValues::requireBalance(double time) const {
  struct Fluxes {
    double in = 0, out = 0, sweep = 0, largest = 0;
    std::string largestOn;
  };
  const Mesh& mesh = *space_.mesh;
  std::vector<Fluxes> regions(constraints_.closed.size());
  for (std::size_t index = 0; index < patches_.size(); ++index) {
    if (!patches_[index].moves) continue;
    for (const Facet& facet : mesh.patches[index].facets) {
      const int region = constraints_.regionOf[space_.cell(facet.cell)[0]];
      if (!constraints_.closed[region]) continue;
      for (const FacetPoint& point : facetPoints(mesh, facet)) {
        Point value = patches_[index].formula(point.map.position, time);
        for (const int local : sideNodes(mesh.dimension, facet.side))
          value = value + point.basis.value[local] * patches_[index].steadyAt(mesh.cell(facet.cell)[local]);
        value = rampFactor(conditions_[index], time) * value;
        const double flux = dot(value, point.area);
        Fluxes& fluxes = regions[region];
        (flux > 0 ? fluxes.out : fluxes.in) += std::abs(flux);
        fluxes.sweep += norm(value) * norm(point.area);
        if (std::abs(flux) <= fluxes.largest) continue;
        fluxes.largest = std::abs(flux);
        fluxes.largestOn = mesh.patches[index].name;
      }
    }
  }
  for (const Fluxes& fluxes : regions) {
    // A curved wall that slides along itself has a small flux of no meaning: `sweep` allows for it.
    if (!(std::abs(fluxes.in - fluxes.out) > 0.005 * (fluxes.in + fluxes.out) + 1e-3 * fluxes.sweep))
      continue;
    throw InputError(std::string("The fluid has no way ") + (fluxes.in > fluxes.out ? "out" : "in") +
                         ": at t = " + roundedText(time) + " the given velocities let " +
                         roundedText(fluxes.in) + " in and " + roundedText(fluxes.out) +
                         " out (see the boundary " + inQuotes(fluxes.largestOn) +
                         "). Make one boundary an outflow (type = \"outflow\"), or balance the net inflow.",
                     "boundary." + fluxes.largestOn);
  }
}

}  // namespace savflow
