#include "solver/fem/operators.hpp"

#include "solver/fem/cell_bases.hpp"
#include "solver/fem/facets.hpp"

namespace savflow {
namespace {

template <int Dim>
void addCells(Operators& operators, std::span<const int> cells, double viscosity,
              std::span<const double> gradDiv) {
  constexpr int nodes = Dim == 2 ? 6 : 10, size = nodes * Dim;
  const Space& space = operators.space;
  for (const int cell : cells) {
    // slopes[a Dim + i][b Dim + j] is the integral of d_i phi_a d_j phi_b: G, and by its traces K.
    std::array<std::array<double, size>, size> slopes{};
    std::array<std::array<double, nodes>, nodes> mass{};
    std::array<std::array<double, size>, Dim + 1> divergence{};
    std::array<std::array<double, Dim + 1>, Dim + 1> pressureMass{};
    for (const auto& [weightInReference, basis] : cellBases(Dim)) {
      const CellMap map(*space.mesh, cell, basis);
      const double weight = weightInReference * map.determinant;
      std::array<double, size> gradients{};
      for (int a = 0; a < nodes; ++a) {
        const Point gradient = map.toSpace(basis.gradient[a]);
        for (int i = 0; i < Dim; ++i) gradients[a * Dim + i] = gradient[i];
        for (int b = 0; b < nodes; ++b) mass[a][b] += weight * basis.value[a] * basis.value[b];
      }
      for (int r = 0; r < size; ++r)
        for (int c = 0; c < size; ++c) slopes[r][c] += weight * gradients[r] * gradients[c];
      for (int v = 0; v <= Dim; ++v) {
        for (int c = 0; c < size; ++c) divergence[v][c] += weight * basis.linear[v] * gradients[c];
        for (int w = 0; w <= Dim; ++w) pressureMass[v][w] += weight * basis.linear[v] * basis.linear[w];
      }
    }
    const auto global = space.cell(cell);
    for (int a = 0; a < nodes; ++a) {
      for (int b = 0; b < nodes; ++b) {
        const std::size_t entry = operators.mass.find(global[a], global[b]);
        operators.mass.value[entry] += mass[a][b];
        double laplace = 0;
        for (int i = 0; i < Dim; ++i) laplace += slopes[a * Dim + i][b * Dim + i];
        for (int i = 0; i < Dim; ++i) {
          double* const row = &operators.viscous[(entry * Dim + i) * Dim];
          row[i] += viscosity * laplace;
          for (int j = 0; j < Dim; ++j) row[j] += gradDiv[cell] * slopes[a * Dim + i][b * Dim + j];
          if (a <= Dim) operators.divergence[entry * Dim + i] += divergence[a][b * Dim + i];
        }
        if (a <= Dim && b <= Dim) operators.pressureMass[entry] += pressureMass[a][b];
      }
    }
  }
}

// 2 D(u):D(v) - div u div v differs from grad u : grad v by the boundary term n.(v.grad)u - (v.n) div u.
// It holds only derivatives along the wall, and is zero for flow along a flat one.
void addSlipCurvature(Operators& operators, const Facet& facet, double viscosity) {
  const Space& space = operators.space;
  const int dimension = space.dimension;
  const auto global = space.cell(facet.cell);
  const std::vector<FacetPoint> points = facetPoints(*space.mesh, facet);
  const auto term = [&](int test, int i, int trial, int j) {
    double sum = 0;
    for (const FacetPoint& point : points) {
      const Point gradient = point.map.toSpace(point.basis.gradient[trial]);
      sum += point.basis.value[test] * (point.area[j] * gradient[i] - point.area[i] * gradient[j]);
    }
    return sum;
  };
  for (const int a : sideNodes(dimension, facet.side)) {
    for (const int b : sideNodes(dimension, facet.side)) {
      const std::size_t entry = operators.mass.find(global[a], global[b]);
      for (int i = 0; i < dimension; ++i) {
        for (int j = 0; j < dimension; ++j) {
          const double value = 0.5 * viscosity * (term(a, i, b, j) + term(b, j, a, i));
          if (i == j || value == 0) continue;
          operators.viscous[(entry * dimension + i) * dimension + j] += value;
          operators.slipCurvature.push_back({global[a] * dimension + i, global[b] * dimension + j, value});
        }
      }
    }
  }
}

}  // namespace

Operators::Operators(const Space& onSpace, const std::vector<Boundary>& conditions,
                     std::span<const int> cells, double viscosity, std::span<const double> gradDiv)
    : space(onSpace) {
  std::vector<int> nodes;
  std::vector<char> isOwn(space.mesh->cellCount(), false);
  for (const int cell : cells) {
    nodes.insert(nodes.end(), space.cell(cell).begin(), space.cell(cell).end());
    isOwn[cell] = true;
  }
  mass = {connect(space.nodeCount, nodes, space.nodesPerCell), {}};
  mass.value.resize(mass.index.size());
  viscous.resize(mass.index.size() * space.dimension * space.dimension);
  pressureMass.resize(mass.start[space.vertexCount]);
  divergence.resize(pressureMass.size() * space.dimension);
  (space.dimension == 2 ? addCells<2> : addCells<3>)(*this, cells, viscosity, gradDiv);

  for (std::size_t patch = 0; patch < conditions.size(); ++patch)
    if (conditions[patch].type == BoundaryType::Slip)
      for (const Facet& facet : space.mesh->patches[patch].facets)
        if (isOwn[facet.cell]) addSlipCurvature(*this, facet, viscosity);
}

Operators::Block Operators::block(int node, int entry, const Coefficients& coefficients) const {
  const std::size_t dimension = space.dimension;
  const int other = mass.index[entry];
  Block result{};
  for (std::size_t i = 0; i < dimension; ++i) {
    for (std::size_t j = 0; j < dimension; ++j)
      result[i][j] = coefficients.viscous * viscous[(entry * dimension + i) * dimension + j];
    result[i][i] += coefficients.mass * mass.value[entry];
  }
  if (node < space.vertexCount) {
    for (std::size_t j = 0; j < dimension; ++j) result[dimension][j] = -divergence[entry * dimension + j];
    result[dimension][dimension] = -coefficients.penalty * pressureMass[entry];
  }
  if (other < space.vertexCount) {
    const int mirrored = mass.find(other, node);
    for (std::size_t i = 0; i < dimension; ++i) result[i][dimension] = -divergence[mirrored * dimension + i];
  }
  return result;
}

std::vector<double> Operators::multiply(const Coefficients& coefficients, std::span<const double> x) const {
  const std::size_t dimension = space.dimension, pressure = space.velocitySize();
  std::vector<double> y(space.size());
  for (int node = 0; node < space.nodeCount; ++node) {
    for (int entry = mass.start[node]; entry < mass.start[node + 1]; ++entry) {
      const int other = mass.index[entry];
      for (std::size_t i = 0; i < dimension; ++i) {
        double sum = coefficients.mass * mass.value[entry] * x[other * dimension + i];
        for (std::size_t j = 0; j < dimension; ++j)
          sum += coefficients.viscous * viscous[(entry * dimension + i) * dimension + j] *
                 x[other * dimension + j];
        y[node * dimension + i] += sum;
      }
      if (node >= space.vertexCount) continue;
      for (std::size_t j = 0; j < dimension; ++j) {
        y[pressure + node] -= divergence[entry * dimension + j] * x[other * dimension + j];
        y[other * dimension + j] -= divergence[entry * dimension + j] * x[pressure + node];
      }
      if (other < space.vertexCount)
        y[pressure + node] -= coefficients.penalty * pressureMass[entry] * x[pressure + other];
    }
  }
  return y;
}

std::vector<double> Operators::weakDivergence(std::span<const double> velocity) const {
  const std::size_t dimension = space.dimension;
  std::vector<double> result(space.vertexCount);
  for (int vertex = 0; vertex < space.vertexCount; ++vertex)
    for (int entry = mass.start[vertex]; entry < mass.start[vertex + 1]; ++entry)
      for (std::size_t j = 0; j < dimension; ++j)
        result[vertex] += divergence[entry * dimension + j] * velocity[mass.index[entry] * dimension + j];
  return result;
}

SparseMatrix assemblePressureMass(const Space& space) {
  SparseMatrix matrix{space.vertexGraph(), {}};
  matrix.value.resize(matrix.index.size());
  for (int cell = 0; cell < space.mesh->cellCount(); ++cell) {
    std::array<std::array<double, 4>, 4> local{};
    for (const auto& [weight, basis] : cellBases(space.dimension)) {
      const double measure = weight * CellMap(*space.mesh, cell, basis).determinant;
      for (int v = 0; v < 4; ++v)
        for (int w = 0; w < 4; ++w) local[v][w] += measure * basis.linear[v] * basis.linear[w];
    }
    for (int v = 0; v <= space.dimension; ++v)
      for (int w = 0; w <= space.dimension; ++w)
        matrix.value[matrix.find(space.cell(cell)[v], space.cell(cell)[w])] += local[v][w];
  }
  return matrix;
}

}  // namespace savflow
