#include "solver/fem/discretisation.hpp"

#include <algorithm>
#include <utility>

#include "solver/fem/elimination_order.hpp"
#include "solver/linalg/krylov.hpp"
#include "solver/linalg/nested_dissection.hpp"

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

Discretisation::Discretisation(Case ofCase, std::shared_ptr<const Mesh> mesh, int threads,
                               std::shared_ptr<Cluster> onCluster)
    : setup(std::move(ofCase)),
      cluster(std::move(onCluster)),
      team(cluster && threads == 0 ? 1 : threads),
      conditions(patchConditions(setup, *mesh)),
      space(std::move(mesh), conditions),
      constraints(space, conditions),
      unknowns(std::async(team.size() > 1 ? std::launch::async : std::launch::deferred,
                          [this] { return eliminationOrder(space, constraints); })),
      boundaryValues(space, conditions, constraints),
      scales(flowScales(setup, space, conditions, boundaryValues)),
      gradDiv(gradDivCoefficients(setup, *space.mesh, scales)),
      ownCells(cellsOfRank(space, cluster.get())),
      operators(space, conditions, ownCells, setup.fluid.viscosity, gradDiv),
      pressureMass(assemblePressureMass(space)),
      regionMean_(constraints.closed.size()) {
  if (std::count(constraints.closed.begin(), constraints.closed.end(), true) == 0) return;
  const std::vector<double> ones(space.vertexCount, 1.0);
  shareOfRegion_.resize(space.vertexCount);
  pressureMass.multiply(ones.data(), shareOfRegion_.data());
  std::vector<double> measures(constraints.closed.size());
  for (int v = 0; v < space.vertexCount; ++v) measures[constraints.regionOf[v]] += shareOfRegion_[v];
  for (int v = 0; v < space.vertexCount; ++v)
    shareOfRegion_[v] *=
        constraints.closed[constraints.regionOf[v]] ? 1 / measures[constraints.regionOf[v]] : 0;
}

std::vector<double> Discretisation::constrainedDivergence(std::span<const double> velocity) const {
  std::vector<double> weak = operators.weakDivergence(velocity);
  sumOverRanks(weak);
  return solveByConjugateGradients(pressureMass, weak);
}

void Discretisation::removeMeanPressure(std::span<double> pressure) const {
  std::fill(regionMean_.begin(), regionMean_.end(), 0);
  for (std::size_t v = 0; v < shareOfRegion_.size(); ++v)
    regionMean_[constraints.regionOf[v]] += shareOfRegion_[v] * pressure[v];
  for (std::size_t v = 0; v < shareOfRegion_.size(); ++v) pressure[v] -= regionMean_[constraints.regionOf[v]];
}

void Discretisation::impose(std::span<double> velocity, double time) const {
  for (int node = 0; node < space.nodeCount; ++node)
    if (constraints.fixed[node]) space.set(velocity, node, {});
  std::vector<double> values(boundaryValues.size());
  boundaryValues.evaluate(time, values);
  for (std::size_t k = 0; k < constraints.moving.size(); ++k)
    space.set(velocity, constraints.moving[k].node, space.at(values, static_cast<int>(k)));
  constraints.projectSliding(velocity.data(), space.dimension);
}

}  // namespace savflow
