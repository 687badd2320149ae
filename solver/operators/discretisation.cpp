#include "solver/operators/discretisation.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "solver/linalg/krylov.hpp"
#include "solver/linalg/nested_dissection.hpp"
#include "solver/operators/elimination_order.hpp"
#include "solver/operators/solver_kind.hpp"
#include "solver/operators/stabilisation.hpp"
#include "solver/space/patch_integrals.hpp"

namespace savflow {
namespace {

std::vector<int> cellsOfRank(const Space& space, const Cluster* cluster) {
  std::vector<int> cells = space.cellOrder;
  if (cluster == nullptr) return cells;
  const std::vector<int> rankOfVertex = partitionGraph(space.vertexGraph(), cluster->size());
  std::erase_if(cells, [&](int cell) { return rankOfVertex[space.cell(cell)[0]] != cluster->rank(); });
  return cells;
}

}  // namespace

Discretisation::Discretisation(Case ofCase, std::shared_ptr<const Mesh> mesh, const SolverOptions& options,
                               bool withGradDiv)
    : FlowData(std::move(ofCase), std::move(mesh)),
      cluster(options.cluster),
      team(cluster && options.threads == 0 ? 1 : options.threads),
      iterates(takesIterativeSolver(setup, *space.mesh, cluster.get())),
      makeSolver(chooseLinearSolver(options, team)),
      unknowns(std::async(team.size() > 1 && !iterates ? std::launch::async : std::launch::deferred,
                          [this] { return eliminationOrder(space, constraints); })),
      scales(flowScales(*this)),
      gradDiv(withGradDiv ? gradDivCoefficients(*this, scales)
                          : std::vector<double>(space.mesh->cellCount())),
      ownCells(cellsOfRank(space, cluster.get())),
      subdomain(iterates ? std::optional<Subdomain>(std::in_place, space, ownCells, cluster.get(), team)
                         : std::nullopt),
      operators(space, conditions, ownCells, setup.fluid.viscosity, gradDiv,
                normalViscosity(*this, scales, ownCells)),
      pressureMass(assemblePressureMass(space)),
      regionMeans_(constraints.closed.size()) {
  for (std::size_t patch = 0; patch < conditions.size(); ++patch)
    flowRates.push_back(isResting(conditions[patch]) || conditions[patch].type == BoundaryType::Slip
                            ? SparseVector()
                            : flowRateWeights(space, space.mesh->patches[patch]));
  const std::vector<double> ones(space.vertexCount, 1.0);
  for (int vertex = 0; vertex < space.vertexCount; ++vertex) {
    const int region = constraints.regionOf[vertex];
    if (!constraints.closed[region]) continue;
    regionMeans_[region].index.push_back(vertex);
    regionMeans_[region].value.push_back(pressureMass.rowTimes(vertex, ones.data()));
  }
  for (SparseVector& shares : regionMeans_) {
    const double measure = std::accumulate(shares.value.begin(), shares.value.end(), 0.0);
    for (double& share : shares.value) share *= 1 / measure;
  }
}

std::vector<double> Discretisation::constrainedDivergence(std::span<const double> velocity) const {
  std::vector<double> weak = operators.weakDivergence(velocity);
  sumOverRanks(weak);
  return solveByConjugateGradients(pressureMass, weak);
}

void Discretisation::removeMeanPressure(std::span<double> pressure) const {
  assert(std::ssize(pressure) == space.vertexCount);
  for (const SparseVector& shares : regionMeans_) {
    const double mean = shares.dot(pressure);
    for (const int vertex : shares.index) pressure[vertex] -= mean;
  }
}

std::vector<double> Discretisation::removeMeanWeight(std::span<double> weights) const {
  std::vector<double> sums;
  for (const SparseVector& shares : regionMeans_) {
    double& sum = sums.emplace_back();
    for (const int vertex : shares.index) sum += weights[vertex];
    shares.addTo(weights, -sum);
  }
  return sums;
}

void Discretisation::impose(std::span<double> velocity, double time) const {
  for (int node = 0; node < space.nodeCount; ++node)
    if (constraints.fixed[node]) space.set(velocity, node, {});
  std::vector<double> values(boundaryValues.size());
  boundaryValues.evaluate(time, values);
  for (std::size_t k = 0; k < constraints.moving.size(); ++k)
    space.set(velocity, constraints.moving[k].node, space.at(values, static_cast<int>(k)));
  constraints.projectSliding(velocity, space.dimension);
}

}  // namespace savflow
