#include "solver/base/team_pace.hpp"

#include <algorithm>
#include <utility>

namespace savflow {

namespace {

// Several time slices of the scheduler, so that a window shows what sharing a core costs.
constexpr double windowLength = 0.02;
constexpr int mostWindowsBetweenTrials = 64;

}  // namespace

void TeamPace::record(double seconds) {
  windowSeconds_ += seconds;
  ++windowRounds_;
  if (windowSeconds_ < windowLength || windowRounds_ < 2) return;
  const double round = std::exchange(windowSeconds_, 0) / std::exchange(windowRounds_, 0);

  if (stage_ == Stage::Trial) {
    otherRound_ = round;
    stage_ = Stage::AfterTrial;
    if (otherRound_ >= preferredRound_) endTrial(false);
  } else if (stage_ == Stage::AfterTrial) {
    preferredRound_ = lastRound_ = round;
    endTrial(otherRound_ < preferredRound_);
  } else {
    // The better of two windows, so that one hiccup of the machine does not send the helpers away.
    preferredRound_ = std::min(round, std::exchange(lastRound_, round));
    const bool helpersHinder = !preferAlone_ && otherRound_ > 0 && preferredRound_ > otherRound_;
    if (--windowsToTrial_ <= 0 || helpersHinder) stage_ = Stage::Trial;
  }
}

void TeamPace::endTrial(bool won) {
  if (won) {
    preferAlone_ = !preferAlone_;
    std::swap(otherRound_, preferredRound_);
    lastRound_ = preferredRound_;
  }
  windowsToTrial_ = windowsBetweenTrials_ =
      won ? std::max(windowsBetweenTrials_ / 2, 4)
          : std::min(2 * windowsBetweenTrials_, mostWindowsBetweenTrials);
  stage_ = Stage::Usual;
}

}  // namespace savflow
