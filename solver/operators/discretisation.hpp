#pragma once

#include <future>
#include <memory>
#include <span>
#include <vector>

#include "solver/base/progress.hpp"
#include "solver/base/team.hpp"
#include "solver/iterative/subdomain.hpp"
#include "solver/linalg/cluster.hpp"
#include "solver/linalg/solver_choice.hpp"
#include "solver/operators/flow_scales.hpp"
#include "solver/operators/operators.hpp"

namespace savflow {

/// A case on a mesh, with all that does not depend on the scheme or its step.
/// Its pressures are per unit density, and are the excess over the reference pressure.
struct Discretisation : FlowData {
  /// Only a scheme with the paper's form of convection wants `withGradDiv`.
  Discretisation(Case ofCase, std::shared_ptr<const Mesh> mesh, const SolverOptions& options,
                 bool withGradDiv = true);

  /// Each is a no-op on a desktop.
  void sumOverRanks(std::span<double> values) const {
    if (cluster) cluster->sum(values);
  }
  void maxOverRanks(std::span<double> values) const {
    if (cluster) cluster->max(values);
  }

  /// Mp^-1 B velocity, at the vertices.
  std::vector<double> constrainedDivergence(std::span<const double> velocity) const;
  /// Gives the pressure zero mean in each closed region. Does not allocate.
  void removeMeanPressure(std::span<double> pressure) const;
  /// Its transpose, for weights on the pressure. Returns the sum that it took off in each region.
  std::vector<double> removeMeanWeight(std::span<double> weights) const;
  /// Sets the fixed nodes to their values at this time, and makes the sliding ones tangential.
  void impose(std::span<double> velocity, double time) const;

  std::shared_ptr<Cluster> cluster;
  mutable Team team;
  bool iterates;  ///< It has `subdomain` for that, instead of the next two.
  SolverFactory makeSolver;
  /// eliminationOrder(), which a second thread finds while this one assembles.
  std::shared_future<std::vector<int>> unknowns;
  FlowScales scales;
  std::vector<double> gradDiv;  ///< For each cell.
  std::vector<int> ownCells;    ///< This rank's, in the space's order.
  std::optional<Subdomain> subdomain;
  mutable IterationLog iterations;
  Operators operators;        ///< Over `ownCells`.
  SparseMatrix pressureMass;  ///< Over all cells.
  std::vector<SparseVector>
      flowRates;  ///< For each patch: flowRateWeights(), or empty where nothing can cross.

 private:
  std::vector<SparseVector> regionMeans_;  ///< For each closed region, its vertices' shares of its measure.
};

}  // namespace savflow
