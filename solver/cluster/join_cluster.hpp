#pragma once

#include <memory>

#include "solver/linalg/cluster.hpp"

namespace savflow {

/// The ranks that mpirun or srun started, or nothing for a process that was started plainly: MPI is then
/// not touched. Call it once. MPI ends when the last owner lets go, which all ranks have to do.
/// Throws InputError under mpirun if the program was built without MPI.
std::shared_ptr<Cluster> joinCluster();

}  // namespace savflow
