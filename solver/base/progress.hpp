#pragma once

#include <functional>
#include <stop_token>
#include <string_view>

#include "solver/base/errors.hpp"

namespace savflow {

/// How long work reports on itself and learns that it should stop. The default does neither.
struct Progress {
  std::stop_token stop;
  /// Called on the thread that started the work. The fraction is negative where it is not known.
  std::function<void(std::string_view stage, double fraction)> report;

  /// Reports, and throws Cancelled if a stop was requested.
  void update(std::string_view stage, double fraction = -1) const {
    if (stop.stop_requested()) throw Cancelled();
    if (report) report(stage, fraction);
  }
};

}  // namespace savflow
