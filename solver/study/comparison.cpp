#include "solver/study/comparison.hpp"

#include <algorithm>
#include <cmath>

#include "solver/mesh/simplex.hpp"
#include "solver/solution/quantities.hpp"

namespace savflow {

ErrorNorms difference(const Snapshot& flow, const Snapshot& finer) {
  const Mesh& mesh = *flow.mesh;
  std::optional<Locator> locator;
  if (mesh != *finer.mesh) locator.emplace(*finer.mesh);

  double largest = 0, velocitySquares = 0, pressureSum = 0, pressureSquares = 0, volume = 0;
  for (int node = 0; node < mesh.nodeCount(); ++node) {
    const std::optional<Location> there = locator ? locator->find(mesh.nodes[node]) : std::nullopt;
    if (locator && !there) continue;  // Two meshes differ a little along a curved wall.
    const Point other = there ? interpolate(*finer.mesh, finer.velocity, *there) : finer.velocity[node];
    for (const double component : flow.velocity[node] - other)
      largest = std::max(largest, std::abs(component));
  }
  for (const QuadraturePoint& point : cellRule(mesh.dimension)) {
    const Basis basis(mesh.dimension, point.reference);
    for (int cell = 0; cell < mesh.cellCount(); ++cell) {
      const CellMap map(mesh, cell, basis);
      const Location here{cell, point.reference};
      const std::optional<Location> there = locator ? locator->find(map.position) : here;
      if (!there) continue;
      const Point u =
          interpolate(mesh, flow.velocity, here) - interpolate(*finer.mesh, finer.velocity, *there);
      const double p =
          interpolate(mesh, flow.pressure, here) - interpolate(*finer.mesh, finer.pressure, *there);
      const double weight = point.weight * map.volume();
      velocitySquares += weight * dot(u, u);
      pressureSum += weight * p;
      pressureSquares += weight * p * p;
      volume += weight;
    }
  }
  if (volume == 0) return {};
  return {largest, std::sqrt(velocitySquares),
          std::sqrt(std::max(0.0, pressureSquares - pressureSum * pressureSum / volume))};
}

std::optional<double> observedOrder(Measurement a, Measurement b, double reference) {
  if (a.parameter < b.parameter) std::swap(a, b);
  if (!(a.error > 0 && b.error > 0 && a.parameter > b.parameter && b.parameter > reference))
    return std::nullopt;
  const double ratio = a.error / b.error;
  if (reference == 0) return std::log(ratio) / std::log(a.parameter / b.parameter);

  // The model's ratio of the errors grows with p, so bisect.
  const auto modelRatio = [&](double p) {
    return std::expm1(p * std::log(a.parameter / reference)) /
           std::expm1(p * std::log(b.parameter / reference));
  };
  double low = -20, high = 21;
  if (!(modelRatio(low) < ratio && ratio < modelRatio(high))) return std::nullopt;
  while (high - low > 1e-12) {
    const double middle = (low + high) / 2;
    (modelRatio(middle) < ratio ? low : high) = middle;
  }
  return low;
}

}  // namespace savflow
