#pragma once

#include <optional>
#include <vector>

#include "solver/run/state_arrays.hpp"
#include "solver/run/summary.hpp"
#include "solver/schemes/stepper.hpp"

namespace savflow {

/// Tells a sound flow from one that only looks it. With too long a step these schemes do not blow up: q
/// sinks, convection fades with it, and a smooth, wrong flow remains.
class Guard {
 public:
  /// It adds to `notices`, which may hold warnings already.
  Guard(const Discretisation& discretisation, std::vector<Notice>& notices);

  static bool isFinite(const StepReport& report);

  /// Whether the flow shows the signs of too long a step. `soundDrift` is |q - 1| of a recent sound state.
  bool unstable(double step, const StepReport& report, const std::optional<Variation>& variation,
                double soundDrift) const;

  /// Adds what there is to say about a step that stands, each kind of notice once.
  void judge(double time, double step, const StepReport& report, const std::optional<Variation>& variation);

  /// For a step after `time` that gave a value that is not finite.
  Notice notFinite(double time, double step) const;

  /// Whether the flow has now been steady for several looks in a row.
  bool steady(double time, const Variation& variation);

  void exchange(const StateArchive& archive);

 private:
  bool oscillates(double step, const StepReport& report, const std::optional<Variation>& variation) const;
  Notice stepNotice(Notice::Severity severity, const std::string& finding, double step,
                    const StepReport& report) const;
  Notice driftNotice(Notice::Severity severity, const std::string& finding) const;

  const Discretisation& on_;
  std::vector<Notice>& notices_;
  double longestExtent_;
  bool saidUnreliable_ = false, saidDrift_ = false, saidCoarse_ = false, saidCompressible_ = false;
  double peakSpeedRms_ = 0;
  int steadyLooks_ = 0, compressibleLooks_ = 0;
};

}  // namespace savflow
