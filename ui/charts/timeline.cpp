#include "ui/charts/timeline.hpp"

#include <QHBoxLayout>
#include <QLabel>
#include <QSlider>
#include <QThreadPool>
#include <QTimer>
#include <QToolButton>
#include <utility>

#include "ui/charts/snapshot_store.hpp"
#include "ui/common/background.hpp"
#include "ui/common/numbers.hpp"
#include "ui/common/widgets.hpp"

namespace savflow {

class Timeline::Parts : public QObject {
 public:
  explicit Parts(Timeline* owner) : timeline(owner) {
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
    connect(liveButton, &QToolButton::clicked, timeline, &Timeline::goLive);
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

  int count() const { return static_cast<int>(files.empty() ? store.snapshots().size() : files.size()); }
  double timeAt(int i) const { return files.empty() ? store.snapshots()[i]->time : files[i].time; }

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
    if (files.empty())
      Q_EMIT timeline->snapshotChosen(store.snapshots()[index()]);
    else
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
    loadAgain = loading;
    if (loading || files.empty()) return;
    loading = true;
    QThreadPool::globalInstance()->start(
        [this, context = QPointer<QObject>(this), frame = files[index()], asked = generation] {
          std::shared_ptr<const Snapshot> snapshot;
          QString error;
          try {
            snapshot = frame.load();
          } catch (const std::exception& failure) {
            error = failure.what();
          }
          deliver(context, [=, this] {
            loading = false;
            if (loadAgain) load();
            if (asked != generation) return;
            if (snapshot)
              Q_EMIT timeline->snapshotChosen(snapshot);
            else
              Q_EMIT timeline->loadFailed(error);
          });
        });
  }

  Timeline* timeline;
  QToolButton* play = iconButton("replay", "timelinePlay", "Replay the stored frames");
  QSlider* slider = new QSlider(Qt::Horizontal);
  QLabel* label = new QLabel;
  QToolButton* liveButton = new QToolButton;
  QTimer player;

  SnapshotStore store;
  std::vector<Frame> files;
  std::optional<double> chosenTime;  ///< Empty while live.
  bool loading = false, loadAgain = false, looping = false, countsIterations = false;
  long generation = 0;  ///< Tells a load from a folder that is no longer shown.
};

Timeline::Timeline(QWidget* parent) : QWidget(parent), parts_(std::make_unique<Parts>(this)) {}
Timeline::~Timeline() = default;

void Timeline::setMemoryBudget(std::size_t bytes) {
  parts_->store.setBudget(bytes);
  parts_->syncControls();
}

void Timeline::add(std::shared_ptr<const Snapshot> snapshot) {
  if (!snapshot) return;
  if (!parts_->files.empty()) clear();
  if (parts_->chosenTime >= snapshot->time) parts_->chosenTime.reset();
  parts_->store.add(std::move(snapshot));
  parts_->syncControls();
  if (live()) Q_EMIT snapshotChosen(parts_->store.snapshots().back());
}

void Timeline::setFrames(std::vector<Frame> frames) {
  if (parts_->files.empty() || frames.empty()) clear();
  const bool newer =
      !frames.empty() && (parts_->files.empty() || frames.back().time != parts_->files.back().time);
  parts_->files = std::move(frames);
  parts_->syncControls();
  if (live() && newer) parts_->load();
}

void Timeline::clear() {
  ++parts_->generation;
  parts_->store.clear();
  parts_->files.clear();
  parts_->chosenTime.reset();
  parts_->looping = false;
  parts_->play->setChecked(false);
  parts_->syncControls();
}

std::vector<Frame> Timeline::frames() const {
  std::vector<Frame> all = parts_->files;
  for (const auto& snapshot : parts_->store.snapshots())
    all.push_back({snapshot->time, [snapshot] { return snapshot; }});
  return all;
}

bool Timeline::live() const {
  return !parts_->chosenTime;
}

void Timeline::goLive() {
  if (!live()) parts_->goTo(parts_->count() - 1);
}

void Timeline::loop() {
  parts_->looping = parts_->count() > 1;
  parts_->play->setChecked(parts_->looping);
}

void Timeline::setCountsIterations(bool counts) {
  if (std::exchange(parts_->countsIterations, counts) != counts) parts_->syncControls();
}

}  // namespace savflow
