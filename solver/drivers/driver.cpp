#include "solver/drivers/driver.hpp"

#include <algorithm>
#include <vector>

namespace savflow {

// A line registers the function of that name, which a file of this folder defines.
#define SAVFLOW_DRIVER(describe) \
  extern DriverKind describe();  \
  kinds.push_back(describe())

const DriverKind& driverFor(const Case& setup) {
  static const std::vector<DriverKind> all = [] {
    std::vector<DriverKind> kinds;
    SAVFLOW_DRIVER(steadySolveDriver);
    SAVFLOW_DRIVER(timeLoopDriver);  // It suits every case, so it comes last.
    return kinds;
  }();
  return *std::ranges::find_if(all, [&](const DriverKind& kind) { return kind.suits(setup); });
}

}  // namespace savflow
