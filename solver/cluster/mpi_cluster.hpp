#pragma once

#include <memory>

#include "solver/linalg/cluster.hpp"

namespace savflow {

/// Starts MPI, and stands for MPI_COMM_WORLD.
std::shared_ptr<Cluster> makeMpiCluster();

/// MUMPS on MPI_COMM_WORLD, with distributed entries and a distributed factor.
std::unique_ptr<LinearSolver> makeMumpsSolver(const Pattern& upper, std::vector<int> unknowns);

}  // namespace savflow
