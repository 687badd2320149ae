#pragma once

#include <memory>

#include "solver/linalg/cluster.hpp"

namespace savflow {

/// Starts MPI, and stands for MPI_COMM_WORLD.
std::shared_ptr<Cluster> makeMpiCluster();

}  // namespace savflow
