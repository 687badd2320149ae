#pragma once

#include <functional>
#include <thread>

namespace savflow {

/// Takes SIGINT, SIGTERM, SIGHUP and SIGUSR1 as requests to stop. A program that links this must make one,
/// since those signals are blocked from its start. A closed pipe or a limit on file size becomes a failed
/// write.
class StopSignals {
 public:
  /// `onSignal` is called on a thread of its own, with the number of signals so far.
  explicit StopSignals(std::function<void(int count)> onSignal);
  ~StopSignals();

 private:
  std::jthread watcher_;
};

}  // namespace savflow
