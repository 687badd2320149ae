#pragma once

#include <chrono>
#include <string>
#include <string_view>

#include "app/common/stop_signals.hpp"
#include "solver/base/progress.hpp"

namespace savflow::cli {

/// The terminal: messages and progress on standard error, and the signals that ask to stop. A program has
/// one.
class Console {
 public:
  Console();
  ~Console();

  void say(std::string_view line);
  /// A line that the next one overwrites on a terminal. A log gets one every few seconds.
  void status(std::string_view line);
  /// Results, on standard output. Throws std::runtime_error if they cannot be written.
  void print(std::string_view text);

  /// Shows stages as status lines, and stops on a signal.
  const Progress& progress() const { return progress_; }
  bool interrupted() const { return progress_.stop.stop_requested(); }

  /// Set on all ranks of a cluster but the first.
  bool silent = false;

 private:
  void clearStatus();

  bool isTerminal_;
  bool showsStatus_ = false;
  std::chrono::steady_clock::time_point lastStatus_;
  std::stop_source stop_;
  Progress progress_;
  StopSignals signals_{[this](int) { stop_.request_stop(); }};
};

}  // namespace savflow::cli
