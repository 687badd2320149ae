#pragma once

#include <future>
#include <memory>
#include <span>
#include <vector>

#include "solver/base/progress.hpp"
#include "solver/base/team.hpp"
#include "solver/fem/boundary_values.hpp"
#include "solver/fem/flow_scales.hpp"
#include "solver/fem/operators.hpp"
#include "solver/linalg/cluster.hpp"

namespace savflow {

/// A case on a mesh, with all that does not depend on the scheme or its step.
/// Inside it pressures and forces are per unit density.
struct Discretisation {
  Discretisation(Case ofCase, std::shared_ptr<const Mesh> mesh, int threads,
                 std::shared_ptr<Cluster> onCluster);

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
  /// Sets the fixed nodes to their values at this time, and makes the sliding ones tangential.
  void impose(std::span<double> velocity, double time) const;

  Case setup;
  std::shared_ptr<Cluster> cluster;
  mutable Team team;
  std::vector<Boundary> conditions;  ///< For each patch.
  Space space;
  Constraints constraints;
  /// eliminationOrder(), which a second thread finds while this one assembles.
  std::shared_future<std::vector<int>> unknowns;
  BoundaryValues boundaryValues;
  FlowScales scales;
  std::vector<double> gradDiv;  ///< For each cell.
  std::vector<int> ownCells;    ///< This rank's, in the space's order.
  Operators operators;          ///< Over `ownCells`.
  SparseMatrix pressureMass;    ///< Over all cells.

 private:
  std::vector<double> shareOfRegion_;  ///< For each vertex of a closed region; empty if none is closed.
  mutable std::vector<double> regionMean_;
};

}  // namespace savflow
