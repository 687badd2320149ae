#include "solver/run/fields.hpp"

#include <algorithm>

#include "solver/fem/cell_bases.hpp"
#include "solver/fem/conditions.hpp"

namespace savflow {
namespace {

/// gradient[i] is the gradient of velocity component i.
using Gradient = std::array<Point, 3>;

std::vector<Gradient> nodalGradients(const Snapshot& snapshot) {
  const Mesh& mesh = *snapshot.mesh;
  std::vector<Basis> atNodes;
  atNodes.reserve(mesh.nodesPerCell());
  for (int local = 0; local < mesh.nodesPerCell(); ++local)
    atNodes.emplace_back(mesh.dimension, referenceNode(mesh.dimension, local));
  std::vector<Gradient> gradients(mesh.nodeCount());
  std::vector<int> counts(mesh.nodeCount());
  for (int cell = 0; cell < mesh.cellCount(); ++cell) {
    const auto nodes = mesh.cell(cell);
    for (std::size_t local = 0; local < nodes.size(); ++local) {
      const CellMap map(mesh, cell, atNodes[local]);
      if (!(map.determinant > 0)) continue;
      for (int i = 0; i < mesh.dimension; ++i) {
        Point reference{};
        for (std::size_t a = 0; a < nodes.size(); ++a)
          reference = reference + snapshot.velocity[nodes[a]][i] * atNodes[local].gradient[a];
        gradients[nodes[local]][i] = gradients[nodes[local]][i] + map.toSpace(reference);
      }
      ++counts[nodes[local]];
    }
  }
  for (int node = 0; node < mesh.nodeCount(); ++node)
    for (Point& row : gradients[node]) row = (1.0 / std::max(counts[node], 1)) * row;
  return gradients;
}

Point curl(const Gradient& g) {
  return {g[2][1] - g[1][2], g[0][2] - g[2][0], g[1][0] - g[0][1]};
}

/// (|rotation|^2 - |strain|^2) / 2
double qCriterion(const Gradient& g) {
  double sum = 0;
  for (int i = 0; i < 3; ++i)
    for (int j = 0; j < 3; ++j) sum -= 0.5 * g[i][j] * g[j][i];
  return sum;
}

template <class Value, class Function>
auto mapped(const std::vector<Value>& values, const Function& function) {
  std::vector<decltype(function(values[0]))> result(values.size());
  std::transform(values.begin(), values.end(), result.begin(), function);
  return result;
}

std::vector<double> velocityError(const Snapshot& snapshot) {
  const VectorField exact(snapshot.setup->exact.velocity, snapshot.mesh->dimension, "exact.velocity");
  std::vector<double> error(snapshot.velocity.size());
  for (std::size_t node = 0; node < error.size(); ++node)
    error[node] = norm(snapshot.velocity[node] - exact(snapshot.mesh->nodes[node], snapshot.time));
  return error;
}

std::vector<double> pressureError(const Snapshot& snapshot) {
  const Mesh& mesh = *snapshot.mesh;
  const Formula exact(snapshot.setup->exact.pressure, "exact.pressure");
  std::vector<double> error = snapshot.pressure;
  for (int node = 0; node < mesh.nodeCount(); ++node) error[node] -= exact(mesh.nodes[node], snapshot.time);
  double integral = 0, measure = 0;
  for (int cell = 0; cell < mesh.cellCount(); ++cell) {
    for (const WeightedBasis& point : cellBases(mesh.dimension)) {
      const double weight = point.weight * CellMap(mesh, cell, point.basis).determinant;
      measure += weight;
      for (int a = 0; a < mesh.nodesPerCell(); ++a)
        integral += weight * point.basis.value[a] * error[mesh.cell(cell)[a]];
    }
  }
  for (double& value : error) value -= integral / measure;
  return error;
}

template <class Value>
Value interpolated(const Mesh& mesh, const std::vector<Value>& nodal, const Location& location) {
  const Basis basis(mesh.dimension, location.reference);
  Value sum{};
  for (int a = 0; a < mesh.nodesPerCell(); ++a)
    sum = sum + basis.value[a] * nodal[mesh.cell(location.cell)[a]];
  return sum;
}

}  // namespace

bool hasQuantity(const Snapshot& snapshot, Quantity quantity) {
  if (quantity == Quantity::VelocityZ) return snapshot.mesh->dimension == 3;
  if (quantity == Quantity::VelocityError) return snapshot.setup && !snapshot.setup->exact.velocity.empty();
  if (quantity == Quantity::PressureError) return snapshot.setup && !snapshot.setup->exact.pressure.empty();
  return true;
}

std::vector<double> nodalValues(const Snapshot& snapshot, Quantity quantity) {
  if (!hasQuantity(snapshot, quantity)) return std::vector<double>(snapshot.velocity.size());
  const bool flat = snapshot.mesh->dimension == 2;
  switch (quantity) {
    case Quantity::Speed:
      return mapped(snapshot.velocity, [](const Point& u) { return norm(u); });
    case Quantity::VelocityX:
      return mapped(snapshot.velocity, [](const Point& u) { return u[0]; });
    case Quantity::VelocityY:
      return mapped(snapshot.velocity, [](const Point& u) { return u[1]; });
    case Quantity::VelocityZ:
      return mapped(snapshot.velocity, [](const Point& u) { return u[2]; });
    case Quantity::Pressure:
      return snapshot.pressure;
    case Quantity::Divergence:
      return snapshot.divergence;
    case Quantity::PointwiseDivergence:
      return mapped(nodalGradients(snapshot), [](const Gradient& g) { return g[0][0] + g[1][1] + g[2][2]; });
    case Quantity::Vorticity:
      return mapped(nodalVorticity(snapshot), [flat](const Point& w) { return flat ? w[2] : norm(w); });
    case Quantity::QCriterion:
      return mapped(nodalGradients(snapshot), qCriterion);
    case Quantity::VelocityError:
      return velocityError(snapshot);
    case Quantity::PressureError:
      return pressureError(snapshot);
  }
  return {};
}

std::vector<Point> nodalVorticity(const Snapshot& snapshot) {
  return mapped(nodalGradients(snapshot), curl);
}

double interpolate(const Mesh& mesh, const std::vector<double>& nodal, const Location& location) {
  return interpolated(mesh, nodal, location);
}

Point interpolate(const Mesh& mesh, const std::vector<Point>& nodal, const Location& location) {
  return interpolated(mesh, nodal, location);
}

}  // namespace savflow
