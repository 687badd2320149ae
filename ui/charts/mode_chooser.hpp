#pragma once

#include <QComboBox>
#include <memory>
#include <optional>
#include <vector>

#include "solver/solution/summary.hpp"
#include "ui/common/frame.hpp"

namespace savflow {

class TimelineBar;

/// Puts a cycle of one of a steady flow's modes on the timeline, in place of the flow. So every view, picture
/// and video shows a mode as it does a flow. It is hidden while there are no modes.
class ModeChooser : public QComboBox {
 public:
  explicit ModeChooser(TimelineBar& timeline);

  /// For other frames, which the timeline is about to get.
  void setStability(const std::optional<Stability>& stability);
  /// With each snapshot that the timeline chooses.
  void follow(const std::shared_ptr<const Snapshot>& snapshot);
  bool showsMode() const { return showsMode_; }

 private:
  void choose(int index);

  TimelineBar& timeline_;
  std::vector<Stability::Mode> modes_;
  std::shared_ptr<const Snapshot> flow_;
  std::vector<Frame> flowFrames_;
  bool showsMode_ = false;
};

}  // namespace savflow
