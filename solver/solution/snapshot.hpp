#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "solver/case/case.hpp"
#include "solver/mesh/mesh.hpp"

namespace savflow {

/// The flow at one time, at every node of the mesh. It is shared between threads and never changed.
struct Snapshot {
  std::shared_ptr<const Case> setup;
  std::shared_ptr<const Mesh> mesh;
  double time = 0;
  long step = 0;
  std::vector<Point> velocity;
  std::vector<double> pressure;    ///< Times the density.
  std::vector<double> divergence;  ///< The constrained one, Mp^-1 B u.
  /// Any further fields, by name: [node], or [node][3] for a vector.
  std::map<std::string, std::vector<double>> others;
};

}  // namespace savflow
