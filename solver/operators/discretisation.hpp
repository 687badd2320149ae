#pragma once

#include <future>
#include <memory>
#include <span>
#include <vector>

#include <functional>
#include "solver/base/progress.hpp"
#include "solver/base/team.hpp"
#include "solver/iterative/subdomain.hpp"
#include "solver/linalg/cluster.hpp"
#include "solver/linalg/solver_choice.hpp"
#include "solver/operators/flow_scales.hpp"
#include "solver/operators/operators.hpp"
#include "solver/operators/survey.hpp"
#include "solver/space/shared_vectors.hpp"

namespace savflow {

/// A case on a mesh, with all that does not depend on the scheme or its step.
/// Its pressures are per unit density, and are the excess over the reference pressure.
/// On ranks it is made from the whole mesh, and keeps only this rank's piece.
struct Discretisation : FlowData {
  using Inspection = std::function<void(const FlowData&, const FlowScales&)>;
  /// Only a scheme with the paper's form of convection wants `withGradDiv`. `inspect` sees the whole case,
  /// before anything is assembled.
  Discretisation(Case ofCase, std::shared_ptr<const Mesh> mesh, const SolverOptions& options,
                 bool withGradDiv = true, const Inspection& inspect = {});

  /// For a matrix over this rank's cells, whose unknowns are `entries` of a flow's vector from `firstEntry`
  /// on.
  std::unique_ptr<LinearSolver> directSolver(const Pattern& upper, const std::vector<int>& entries,
                                             int firstEntry = 0) const;
  /// Whether one of this rank's own cells has the node.
  bool touches(int node) const { return !operators.mass.row(node).empty(); }
  /// Outwards through a patch, and through each. Neither allocates, and the latter is good until it is called
  /// again.
  double flowRate(std::size_t patch, std::span<const double> velocity) const {
    return space.ranks.sum(ownedProduct(space, flowRates[patch], velocity));
  }
  std::span<const double> allFlowRates(std::span<const double> velocity) const;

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
  bool iterates;             ///< It has `subdomain` for that, instead of the next two.
  SolverFactory makeSolver;  ///< On a desktop.
  /// eliminationOrder(), which on a desktop a second thread may find while this one assembles.
  std::shared_future<std::vector<int>> unknowns;
  FlowScales scales;
  Survey survey;
  std::vector<double> gradDiv;  ///< For each cell.
  std::vector<int> ownCells;    ///< This rank's, in the space's order.
  std::optional<Subdomain> subdomain;
  mutable IterationLog iterations;
  Operators operators;                 ///< Over `ownCells`.
  SparseMatrix pressureMass;           ///< Over all cells, those of the halo too.
  std::vector<double> vertexMeasures;  ///< The sums of its rows.
  std::vector<double> regionMeasures;
  std::vector<SparseVector>
      flowRates;  ///< For each patch: flowRateWeights(), or empty where nothing can cross.

 private:
  /// Narrows all to this rank's piece, and returns its own cells.
  std::vector<int> takeOwnCells(const Inspection& inspect);

  /// For each region that is closed, and over all ranks.
  template <class Term>
  std::span<const double> closedSums(const Term& term) const;

  mutable std::vector<double> rates_, regionSums_;
  bool hasClosedRegion_;
};

}  // namespace savflow
