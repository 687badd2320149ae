#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "solver/case/case.hpp"
#include "solver/mesh/mesh.hpp"
#include "solver/solution/history.hpp"
#include "solver/solution/summary.hpp"

namespace savflow {

/// All that a run needs in order to go on. It does not depend on the number of threads or ranks.
struct SavedState {
  std::shared_ptr<const Case> setup;
  std::shared_ptr<const Mesh> mesh;
  std::map<std::string, std::vector<double>> arrays;
  History history;
  std::vector<Notice> notices;
};

}  // namespace savflow
