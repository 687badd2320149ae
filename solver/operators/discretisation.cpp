#include "solver/operators/discretisation.hpp"

#include <algorithm>
#include <utility>

#include "solver/case/queries.hpp"
#include "solver/linalg/krylov.hpp"
#include "solver/operators/elimination_order.hpp"
#include "solver/operators/solver_kind.hpp"
#include "solver/operators/stabilisation.hpp"
#include "solver/space/patch_integrals.hpp"

namespace savflow {
namespace {

/// Normals on a boundary reach over two layers of cells, the estimate of errors over three, and the limiter
/// over four.
int haloLayers(const FlowData& flow) {
  if (!solvesSteady(flow.setup) && !flow.scalars.empty()) return 4;
  return flow.setup.solve.accuracy || (solvesSteady(flow.setup) && flow.setup.solve.checks) ? 3 : 2;
}

}  // namespace

Discretisation::Discretisation(Case ofCase, std::shared_ptr<const Mesh> mesh, const SolverOptions& options,
                               bool withGradDiv, const Inspection& inspect)
    : FlowData(std::move(ofCase), std::move(mesh)),
      cluster(options.cluster),
      team(cluster && options.threads == 0 ? 1 : options.threads),
      iterates(takesIterativeSolver(setup, *space.mesh, cluster.get())),
      makeSolver(chooseLinearSolver(options, team)),
      unknowns(
          std::async(team.size() > 1 && !iterates && !cluster ? std::launch::async : std::launch::deferred,
                     [this] { return eliminationOrder(space, constraints); })),
      scales(flowScales(*this)),
      survey(*this, scales),
      gradDiv(withGradDiv ? gradDivCoefficients(*this, scales)
                          : std::vector<double>(space.mesh->cellCount())),
      ownCells(takeOwnCells(inspect)),
      subdomain(iterates ? std::optional<Subdomain>(std::in_place, space, ownCells, team) : std::nullopt),
      operators(space, conditions, ownCells, setup.fluid.viscosity, gradDiv,
                normalViscosity(*this, scales, ownCells)),
      pressureMass(assemblePressureMass(space)),
      vertexMeasures(space.vertexCount),
      regionMeasures(constraints.closed.size()),
      rates_(conditions.size()),
      regionSums_(regionMeasures.size()),
      hasClosedRegion_(std::ranges::count(constraints.closed, true) > 0) {
  for (std::size_t patch = 0; patch < conditions.size(); ++patch)
    flowRates.push_back(isResting(conditions[patch]) || conditions[patch].type == BoundaryType::Slip
                            ? SparseVector()
                            : flowRateWeights(space, space.mesh->patches[patch]));
  const std::vector<double> ones(space.vertexCount, 1.0);
  pressureMass.multiply(ones, vertexMeasures);
  for (int vertex = 0; vertex < space.ownedVertexEnd; ++vertex)
    regionMeasures[constraints.regionOf[vertex]] += vertexMeasures[vertex];
  space.ranks.sum(regionMeasures);
}

std::vector<int> Discretisation::takeOwnCells(const Inspection& inspect) {
  if (inspect) inspect(*this, scales);
  if (!cluster) return space.cellOrder;
  narrow(Ranks(cluster.get()), haloLayers(*this));
  gradDiv = picked(gradDiv, space.piece->cells);
  std::vector<int> cells = space.cellOrder;
  std::erase_if(cells, [this](int cell) { return !space.ownsCell(cell); });
  return cells;
}

std::unique_ptr<LinearSolver> Discretisation::directSolver(const Pattern& upper,
                                                           const std::vector<int>& entries,
                                                           int firstEntry) const {
  if (!cluster) return makeSolver(upper, entries);
  const int count = static_cast<int>(scalars.size());
  std::vector<int> keys = entriesInWhole(space, Layout::Flow, space.scalarStart(count));
  keys.erase(keys.begin(), keys.begin() + firstEntry);
  return makeRanksSolver(upper, entries, picked(keys, entries),
                         space.wholeSize() + count * space.wholeNodeCount, space.ranks);
}

std::span<const double> Discretisation::allFlowRates(std::span<const double> velocity) const {
  for (std::size_t patch = 0; patch < rates_.size(); ++patch)
    rates_[patch] = ownedProduct(space, flowRates[patch], velocity);
  space.ranks.sum(rates_);
  return rates_;
}

std::vector<double> Discretisation::constrainedDivergence(std::span<const double> velocity) const {
  std::vector<double> weak = operators.weakDivergence(velocity);
  addShares(space, Layout::Vertices, weak);
  return solveByConjugateGradients(pressureMass, weak,
                                   {space.ranks, space.ownedVertexEnd, [this](std::span<double> values) {
                                      spread(space, Layout::Vertices, values);
                                    }});
}

template <class Term>
std::span<const double> Discretisation::closedSums(const Term& term) const {
  std::ranges::fill(regionSums_, 0.0);
  for (int vertex = 0; vertex < space.ownedVertexEnd;) {
    const int region = constraints.regionOf[vertex];
    double sum = 0;
    for (; vertex < space.ownedVertexEnd && constraints.regionOf[vertex] == region; ++vertex)
      sum += term(vertex);
    if (constraints.closed[region]) regionSums_[region] += sum;
  }
  space.ranks.sum(regionSums_);
  return regionSums_;
}

void Discretisation::removeMeanPressure(std::span<double> pressure) const {
  assert(std::ssize(pressure) == space.vertexCount);
  if (!hasClosedRegion_) return;
  closedSums([&](int vertex) { return vertexMeasures[vertex] * pressure[vertex]; });
  for (std::size_t region = 0; region < regionSums_.size(); ++region)
    regionSums_[region] /= regionMeasures[region];
  for (int vertex = 0; vertex < space.vertexCount; ++vertex)
    pressure[vertex] -= regionSums_[constraints.regionOf[vertex]];
}

std::vector<double> Discretisation::removeMeanWeight(std::span<double> weights) const {
  const std::span<const double> sums = closedSums([&](int vertex) { return weights[vertex]; });
  for (int vertex = 0; vertex < space.vertexCount; ++vertex)
    weights[vertex] -= sums[constraints.regionOf[vertex]] * vertexMeasures[vertex] /
                       regionMeasures[constraints.regionOf[vertex]];
  return {sums.begin(), sums.end()};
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
