#include "solver/boundary/flux_rule.hpp"

#include <algorithm>

#include "solver/space/facets.hpp"

namespace savflow {
namespace {

/// A part of a facet, by its corners in the cell's reference coordinates.
struct FacetPart {
  Facet facet;
  std::array<Point, 3> corners;
  double share = 1;
  int depth = 0;
};

std::vector<FluxPoint> pointsOf(const Mesh& mesh, const FacetPart& part) {
  const auto side = sideNodes(mesh.dimension, part.facet.side);
  std::vector<FluxPoint> points;
  for (const QuadraturePoint& whole : sideRule(mesh.dimension, part.facet.side)) {
    const Basis basis(mesh.dimension, whole.reference);
    Point reference{};
    for (int k = 0; k < mesh.dimension; ++k) reference = reference + basis.linear[side[k]] * part.corners[k];
    const FacetPoint point(mesh, part.facet, {reference, part.share * whole.weight});
    points.push_back({point.map.position, point.area});
  }
  return points;
}

std::vector<FacetPart> divided(const FacetPart& part, int dimension) {
  const auto [a, b, c] = part.corners;
  const Point ab = 0.5 * (a + b), bc = 0.5 * (b + c), ca = 0.5 * (c + a);
  const std::vector<std::array<Point, 3>> parts =
      dimension == 2 ? std::vector<std::array<Point, 3>>{{a, ab}, {ab, b}}
                     : std::vector<std::array<Point, 3>>{{a, ab, ca}, {ab, b, bc}, {ca, bc, c}, {ab, bc, ca}};
  std::vector<FacetPart> divisions;
  divisions.reserve(parts.size());
  for (const auto& corners : parts)
    divisions.push_back(
        {part.facet, corners, part.share / static_cast<double>(parts.size()), part.depth + 1});
  return divisions;
}

/// By a rule of degree 3 whose points reach the part's very ends, where those of Gauss do
/// not: the difference of the two tells whether the field is smooth there.
double fluxByEdges(const Mesh& mesh, const FacetPart& part, const VectorField& field, double time) {
  const auto [a, b, c] = part.corners;
  const double whole = mesh.dimension == 2 ? part.share : part.share / 2;
  const auto at = [&](const Point& reference, double weight) {
    const FacetPoint point(mesh, part.facet, {reference, whole * weight});
    return dot(field(point.map.position, time), point.area);
  };
  if (mesh.dimension == 2) return at(a, 1.0 / 6) + at(0.5 * (a + b), 2.0 / 3) + at(b, 1.0 / 6);
  return at(a, 0.05) + at(b, 0.05) + at(c, 0.05) + at(0.5 * (a + b), 2.0 / 15) + at(0.5 * (b + c), 2.0 / 15) +
         at(0.5 * (c + a), 2.0 / 15) + at((1.0 / 3) * (a + b + c), 0.45);
}

}  // namespace

std::vector<FluxPoint> fluxRule(const Mesh& mesh, const Patch& patch, const VectorField& field,
                                std::span<const double> times) {
  const int deepest = mesh.dimension == 2 ? 14 : 4;
  constexpr std::size_t mostPoints = 200'000;
  std::vector<FacetPart> open;
  std::vector<double> gross(times.size());
  for (const Facet& facet : patch.facets) {
    FacetPart& part = open.emplace_back(FacetPart{facet});
    for (int k = 0; k < mesh.dimension; ++k)
      part.corners[k] = referenceNode(mesh.dimension, sideNodes(mesh.dimension, facet.side)[k]);
    for (const FluxPoint& point : pointsOf(mesh, part))
      for (std::size_t k = 0; k < times.size(); ++k)
        gross[k] += norm(field(point.position, times[k])) * norm(point.area);
  }
  const double tolerance = 1e-5 * *std::max_element(gross.begin(), gross.end());

  std::vector<FluxPoint> rule;
  while (!open.empty()) {
    const FacetPart part = open.back();
    open.pop_back();
    const std::vector<FluxPoint> points = pointsOf(mesh, part);
    const auto rough = [&](double time) {
      return std::abs(flux(points, field, time) - fluxByEdges(mesh, part, field, time)) > tolerance;
    };
    if (part.depth < deepest && rule.size() < mostPoints && std::any_of(times.begin(), times.end(), rough))
      std::ranges::copy(divided(part, mesh.dimension), std::back_inserter(open));
    else
      rule.insert(rule.end(), points.begin(), points.end());
  }
  return rule;
}

double flux(std::span<const FluxPoint> rule, const VectorField& field, double time) {
  double sum = 0;
  for (const FluxPoint& point : rule) sum += dot(field(point.position, time), point.area);
  return sum;
}

}  // namespace savflow
