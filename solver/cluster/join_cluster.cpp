#include "solver/cluster/join_cluster.hpp"

#include <cstdlib>

#include "solver/base/errors.hpp"

#ifdef SAVFLOW_MPI
#include "solver/cluster/mpi_cluster.hpp"
#endif

namespace savflow {

std::shared_ptr<Cluster> joinCluster() {
  bool launched = false;
  for (const char* name : {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"})
    launched = launched || std::getenv(name) != nullptr;
  if (!launched) return nullptr;
#ifdef SAVFLOW_MPI
  return makeMpiCluster();
#else
  throw InputError(
      "This savflow was built without MPI. Start it without mpirun, or build it with -DSAVFLOW_MPI=ON.");
#endif
}

}  // namespace savflow
