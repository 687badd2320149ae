#pragma once

#include <functional>
#include <memory>

#include "solver/solution/snapshot.hpp"

namespace savflow {

/// One moment of a run, in memory or in a file.
struct Frame {
  double time = 0;
  /// Called on a background thread, perhaps on two at once. It may throw std::exception.
  std::function<std::shared_ptr<const Snapshot>()> load;
  bool inMemory = false;  ///< `load` returns at once, and cannot fail.
};

}  // namespace savflow
