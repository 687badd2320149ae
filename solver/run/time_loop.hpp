#pragma once

#include <memory>
#include <vector>

#include "solver/run/guard.hpp"
#include "solver/run/monitors.hpp"
#include "solver/run/simulation.hpp"
#include "solver/run/step_control.hpp"

namespace savflow {

/// Drives a stepper to the end time: sets its step, records each result, and acts on the guard's word.
class TimeLoop {
 public:
  TimeLoop(const Discretisation& discretisation, bool referenceSolver, const Progress& progress);

  /// Either of these comes first.
  void start(const Progress& progress);
  void resume(const SavedState& from, const Progress& progress);

  void step(const Progress& progress);
  bool finished() const { return halted_ || steady_ || time() >= on_.setup.time.end; }
  bool steady() const { return steady_; }

  double time() const;
  long steps() const { return static_cast<long>(monitors_.history().rowCount()); }
  std::size_t settledRows() const;
  const Stepper& stepper() const { return *stepper_; }
  const Monitors& monitors() const { return monitors_; }
  const std::vector<Notice>& notices() const { return notices_; }
  Arrays save() const;

 private:
  /// A state to go on from.
  struct Mark {
    FlowState flow;
    Readings readings;
    std::size_t rows = 0;
    double qDrift = 0;
  };
  /// The loop's own memory, which a checkpoint has to hold.
  struct Memory {
    Mark older, newer;         ///< Sound states, with an automatic step.
    std::size_t calmFrom = 0;  ///< Before this row the flow is still rough from a jump.
    double troubleTime = 0;
    int retries = 0;  ///< Since the run last got well past `troubleTime`.
  };

  bool automatic() const { return !on_.setup.time.step; }
  void begin(const std::vector<double>& velocity, double time, bool afterJump, const Progress& progress);
  void continueExactly(const SavedState& from);
  void exchange(const StateArchive& archive, Mark& now, Memory& memory, StepControl& control,
                Guard& guard) const;
  void setMark(Mark& mark) const;
  bool goBack(bool unstable);
  double fittedToEnd(double step, double time) const;
  void setStep(double step);
  void addNotice(const Notice& notice);

  const Discretisation& on_;
  std::vector<Notice> notices_;
  Monitors monitors_;
  std::unique_ptr<Stepper> stepper_;
  Guard guard_;
  StepControl control_;
  Memory memory_;
  bool halted_ = false, steady_ = false;
};

}  // namespace savflow
