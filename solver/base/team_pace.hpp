#pragma once

namespace savflow {

/// Chooses between a team's working together and its caller's working alone, from the times of rounds. Now
/// and then the other way is tried, for a window of rounds. It has to beat the windows both before and after
/// it, since rounds may be getting cheaper by themselves, as an iterative solver's do.
class TeamPace {
 public:
  bool alone() const { return preferAlone_ != (stage_ == Stage::Trial); }
  void record(double seconds);

 private:
  enum class Stage { Usual, Trial, AfterTrial };

  void endTrial(bool won);

  Stage stage_ = Stage::Usual;
  bool preferAlone_ = false;
  double windowSeconds_ = 0, lastRound_ = 0, preferredRound_ = 0, otherRound_ = 0;
  int windowRounds_ = 0, windowsToTrial_ = 2, windowsBetweenTrials_ = 4;
};

}  // namespace savflow
