#include "ui/charts/timeline.hpp"

#include <QHBoxLayout>
#include <QLabel>
#include <QSlider>
#include <QThreadPool>
#include <QTimer>
#include <QToolButton>
#include <utility>

#include "ui/common/background.hpp"
#include "ui/common/numbers.hpp"
#include "ui/common/widgets.hpp"

namespace savflow {

class TimelineBar::Parts : public QObject {
 public:
  explicit Parts(TimelineBar* owner) : timeline(owner) {
    play->setCheckable(true);
    slider->setObjectName("timelineSlider");
    slider->setToolTip("Drag to go back through the run");
    slider->setAccessibleName("Time");
    label->setFixedWidth(timeline->fontMetrics().horizontalAdvance("t = 0.0000000 s"));
    liveButton->setObjectName("timelineLive");
    liveButton->setText("Latest");
    liveButton->setToolTip("Follow the newest frame again");
    auto* layout = new QHBoxLayout(timeline);
    layout->setContentsMargins(4, 0, 4, 0);
    layout->addWidget(play);
    layout->addWidget(slider, 1);
    layout->addWidget(label);
    layout->addWidget(liveButton);

    connect(slider, &QSlider::valueChanged, this, [this](int index) { goTo(index); });
    connect(slider, &QSlider::sliderPressed, this, [this] { play->setChecked(false); });
    connect(slider, &QSlider::sliderReleased, this, [this] { syncControls(); });
    connect(liveButton, &QToolButton::clicked, timeline, &TimelineBar::goLive);
    connect(play, &QToolButton::toggled, this, [this](bool on) {
      if (!on) return player.stop();
      if (!chosenTime) goTo(0);
      player.start(50);
    });
    connect(&player, &QTimer::timeout, this, [this] {
      if (!loading) goTo(looping ? (index() + 1) % count() : index() + 1);
    });
    syncControls();
  }

  int count() const { return static_cast<int>(frames.size()); }
  double timeAt(int i) const { return frames[i].time; }

  /// Of the frame on show, or of the one before it if it has been thinned out.
  int index() const {
    int i = count() - 1;
    while (chosenTime && i > 0 && timeAt(i) > *chosenTime) --i;
    return i;
  }

  void goTo(int i) {
    if (count() == 0) return;
    const bool last = i >= count() - 1 || (slider->isSliderDown() && i == slider->maximum());
    chosenTime = last ? std::nullopt : std::optional(timeAt(i));
    if (last && !looping) play->setChecked(false);
    syncControls();
    load();
  }

  void syncControls() {
    const QSignalBlocker quiet(slider);
    if (!slider->isSliderDown()) {
      slider->setRange(count() == 1 ? -1 : 0, std::max(count() - 1, 0));  // A lone frame is the latest.
      slider->setPageStep(std::max(count() / 10, 1));
      slider->setValue(index());
    }
    slider->setEnabled(count() > 1);
    play->setEnabled(count() > 1);
    liveButton->setEnabled(chosenTime.has_value());
    label->setText(count() == 0 ? QString()
                                : momentText(chosenTime.value_or(timeAt(count() - 1)), countsIterations));
  }

  /// One file at a time. The newest wish wins.
  void load() {
    if (frames.empty()) return;
    if (frames[index()].inMemory) {
      Q_EMIT timeline->snapshotChosen(frames[index()].load());
      return;
    }
    loadAgain = loading;
    if (loading) return;
    loading = true;
    QThreadPool::globalInstance()->start(reporting(
        this, frames[index()].load, [this, asked = generation](const auto& snapshot, const QString& error) {
          loading = false;
          if (std::exchange(loadAgain, false)) load();
          if (asked == generation)
            Q_EMIT snapshot ? timeline->snapshotChosen(snapshot) : timeline->loadFailed(error);
        }));
  }

  TimelineBar* timeline;
  QToolButton* play = iconButton("replay", "timelinePlay", "Replay the stored frames");
  QSlider* slider = new QSlider(Qt::Horizontal);
  QLabel* label = new QLabel;
  QToolButton* liveButton = new QToolButton;
  QTimer player;

  std::vector<Frame> frames;
  std::optional<double> chosenTime;  ///< Empty while live.
  bool loading = false, loadAgain = false, looping = false, countsIterations = false;
  long generation = 0;  ///< Tells a load from a folder that is no longer shown.
};

TimelineBar::TimelineBar(QWidget* parent) : QWidget(parent), parts_(std::make_unique<Parts>(this)) {}
TimelineBar::~TimelineBar() = default;

void TimelineBar::setFrames(std::vector<Frame> frames) {
  if (frames.empty()) return clear();
  // The newest frame in memory may have gained fields, at the same time.
  const bool newer =
      parts_->frames.empty() || frames.back().inMemory || frames.back().time != parts_->frames.back().time;
  if (parts_->chosenTime >= frames.back().time) parts_->chosenTime.reset();
  parts_->frames = std::move(frames);
  parts_->syncControls();
  if (live() && newer) parts_->load();
}

void TimelineBar::clear() {
  ++parts_->generation;
  parts_->frames.clear();
  parts_->chosenTime.reset();
  parts_->looping = false;
  parts_->play->setChecked(false);
  parts_->syncControls();
}

std::vector<Frame> TimelineBar::frames() const {
  return parts_->frames;
}

bool TimelineBar::live() const {
  return !parts_->chosenTime;
}

void TimelineBar::goLive() {
  if (!live()) parts_->goTo(parts_->count() - 1);
}

void TimelineBar::loop() {
  parts_->looping = parts_->count() > 1;
  parts_->play->setChecked(parts_->looping);
}

void TimelineBar::setCountsIterations(bool counts) {
  if (std::exchange(parts_->countsIterations, counts) != counts) parts_->syncControls();
}

}  // namespace savflow
