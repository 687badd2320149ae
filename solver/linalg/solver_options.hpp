#pragma once

#include <memory>

namespace savflow {

class Cluster;

struct SolverOptions {
  int threads = 0;                   ///< 0 takes the machine's cores.
  bool referenceSolver = false;      ///< Solve with plain CHOLMOD instead of the tuned sweeps.
  std::shared_ptr<Cluster> cluster;  ///< The ranks that share the run; empty on a desktop.
};

}  // namespace savflow
