#include "ui/charts/timeline.hpp"

#include "ui/common/background.hpp"
#include "ui/common/numbers.hpp"
#include "ui/common/widgets.hpp"

namespace savflow {

TimelineBar::TimelineBar(QWidget* parent)
    : QWidget(parent),
      play_(iconButton("replay", "timelinePlay", "Replay the stored frames")),
      liveButton_(named(new QToolButton, "timelineLive", "Follow the newest frame again")),
      slider_(named(new QSlider(Qt::Horizontal), "timelineSlider", "Drag to go back through the run")) {
  play_->setCheckable(true);
  slider_->setAccessibleName("Time");
  label_->setFixedWidth(fontMetrics().horizontalAdvance("t = 0.0000000 s"));
  liveButton_->setText("Latest");
  inRow(this, {{play_}, {slider_, 1}, {label_}, {liveButton_}}, {4, 0, 4, 0});

  connect(slider_, &QSlider::valueChanged, this, [this](int index) { goTo(index); });
  connect(slider_, &QSlider::sliderPressed, this, [this] { play_->setChecked(false); });
  connect(slider_, &QSlider::sliderReleased, this, [this] { syncControls(); });
  connect(liveButton_, &QToolButton::clicked, this, &TimelineBar::goLive);
  connect(play_, &QToolButton::toggled, this, [this](bool on) {
    if (!on) return player_.stop();
    if (!chosenTime_) goTo(0);
    player_.start(50);
  });
  connect(&player_, &QTimer::timeout, this, [this] {
    if (!loading_) goTo(looping_ ? (index() + 1) % count() : index() + 1);
  });
  syncControls();
}

int TimelineBar::index() const {
  int i = count() - 1;
  while (chosenTime_ && i > 0 && frames_[i].time > *chosenTime_) --i;
  return i;
}

void TimelineBar::goTo(int i) {
  if (count() == 0) return;
  const bool last = i >= count() - 1 || (slider_->isSliderDown() && i == slider_->maximum());
  chosenTime_ = last ? std::nullopt : std::optional(frames_[i].time);
  if (last && !looping_) play_->setChecked(false);
  syncControls();
  load();
}

void TimelineBar::syncControls() {
  const QSignalBlocker quiet(slider_);
  if (!slider_->isSliderDown()) {
    slider_->setRange(count() == 1 ? -1 : 0, std::max(count() - 1, 0));  // A lone frame is the latest.
    slider_->setPageStep(std::max(count() / 10, 1));
    slider_->setValue(index());
  }
  slider_->setEnabled(count() > 1);
  play_->setEnabled(count() > 1);
  liveButton_->setEnabled(chosenTime_.has_value());
  label_->setText(count() == 0
                      ? QString()
                      : momentText(chosenTime_.value_or(frames_[count() - 1].time), countsIterations_));
}

void TimelineBar::load() {
  if (frames_.empty()) return;
  if (frames_[index()].inMemory) {
    Q_EMIT snapshotChosen(frames_[index()].load());
    return;
  }
  loadAgain_ = loading_;
  if (loading_) return;
  loading_ = true;
  QThreadPool::globalInstance()->start(reporting(
      this, frames_[index()].load, [this, asked = generation_](const auto& snapshot, const QString& error) {
        loading_ = false;
        if (std::exchange(loadAgain_, false)) load();
        if (asked == generation_) Q_EMIT snapshot ? snapshotChosen(snapshot) : loadFailed(error);
      }));
}

void TimelineBar::setFrames(std::vector<Frame> frames) {
  if (frames.empty()) return clear();
  // The newest frame in memory may have gained fields, at the same time.
  const bool newer = frames_.empty() || frames.back().inMemory || frames.back().time != frames_.back().time;
  if (chosenTime_ >= frames.back().time) chosenTime_.reset();
  frames_ = std::move(frames);
  syncControls();
  if (live() && newer) load();
}

void TimelineBar::clear() {
  ++generation_;
  frames_.clear();
  chosenTime_.reset();
  looping_ = false;
  play_->setChecked(false);
  syncControls();
}

void TimelineBar::goLive() {
  if (!live()) goTo(count() - 1);
}

void TimelineBar::loop() {
  looping_ = count() > 1;
  play_->setChecked(looping_);
}

void TimelineBar::setCountsIterations(bool counts) {
  if (std::exchange(countsIterations_, counts) != counts) syncControls();
}

}  // namespace savflow
