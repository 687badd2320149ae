#include "ui/charts/mode_chooser.hpp"

#include <numbers>

#include "solver/solution/mode_fields.hpp"
#include "ui/charts/timeline.hpp"
#include "ui/common/numbers.hpp"

namespace savflow {

ModeChooser::ModeChooser(TimelineBar& timeline) : timeline_(timeline) {
  setObjectName("modeChooser");
  setToolTip("The steady flow, or one of the disturbances that grow fastest or die slowest");
  setSizeAdjustPolicy(QComboBox::AdjustToContents);
  connect(this, &QComboBox::activated, this, &ModeChooser::choose);
  hide();
}

void ModeChooser::setStability(const std::optional<Stability>& stability) {
  modes_ = stability ? stability->modes : std::vector<Stability::Mode>();
  showsMode_ = false;
  flow_ = nullptr;
  flowFrames_.clear();
  hide();
}

void ModeChooser::follow(const std::shared_ptr<const Snapshot>& snapshot) {
  const int count = std::min(modeCount(*snapshot), static_cast<int>(modes_.size()));
  if (showsMode_ || count == 0) return;
  flow_ = snapshot;
  clear();
  addItem("Steady flow");
  for (int k = 0; k < count; ++k)
    addItem(QString("Mode %1: growth %2/s")
                .arg(k + 1)
                .arg((modes_[k].estimate ? "about " : "") + displayNumber(modes_[k].growth, 3)) +
            (modes_[k].frequency > 0 ? ", " + displayNumber(modes_[k].frequency, 3) + " Hz" : ""));
  show();
}

void ModeChooser::choose(int index) {
  constexpr int framesPerCycle = 32;
  if (!showsMode_) flowFrames_ = timeline_.frames();
  showsMode_ = index > 0;
  timeline_.clear();
  if (!showsMode_) return timeline_.setFrames(flowFrames_);

  // A mode has a time of its own, and no exact solution.
  auto setup = std::make_shared<Case>(*flow_->setup);
  setup->solve = {};
  setup->exact = {};
  const double frequency = modes_[index - 1].frequency;
  std::vector<Frame> frames;
  for (int k = 0; k < (frequency > 0 ? framesPerCycle : 1); ++k) {
    const double share = static_cast<double>(k) / framesPerCycle, time = k > 0 ? share / frequency : 0;
    frames.push_back({time, [flow = flow_, setup, index, share, time] {
                        Snapshot frame = modeAsFlow(*flow, index - 1, 2 * std::numbers::pi * share);
                        frame.setup = setup;
                        frame.time = time;
                        return std::make_shared<const Snapshot>(std::move(frame));
                      }});
  }
  timeline_.setFrames(std::move(frames));
  timeline_.loop();
}

}  // namespace savflow
