#pragma once

#include <QLabel>
#include <QSlider>
#include <QTimer>
#include <QToolButton>
#include <optional>
#include <vector>

#include "ui/common/frame.hpp"

namespace savflow {

/// Scrubs and replays a run. Feed it the frames, and connect snapshotChosen to the views and charts.
/// Children for tests: "timelineSlider" (QSlider), "timelinePlay" and "timelineLive" (QToolButton).
class TimelineBar : public QWidget {
  Q_OBJECT

 public:
  explicit TimelineBar(QWidget* parent = nullptr);

  /// Call it again as the run grows.
  void setFrames(std::vector<Frame> frames);
  /// Emits nothing.
  void clear();
  std::vector<Frame> frames() const { return frames_; }

  /// Whether it follows the newest frame, as it does until the user scrubs back.
  bool live() const { return !chosenTime_; }
  void goLive();
  /// Replays the frames again and again, until they are replaced.
  void loop();
  /// Whether the frames' times count the iterations of a steady solve.
  void setCountsIterations(bool counts);

 Q_SIGNALS:
  /// The snapshot to show: each added one while live, else the one that the user went to.
  void snapshotChosen(std::shared_ptr<const savflow::Snapshot> snapshot);
  void loadFailed(const QString& message);

 private:
  int count() const { return static_cast<int>(frames_.size()); }
  /// Of the frame on show, or of the one before it if it has been thinned out.
  int index() const;
  void goTo(int i);
  void syncControls();
  /// One file at a time. The newest wish wins.
  void load();

  QToolButton *play_, *liveButton_;
  QSlider* slider_;
  QLabel* label_ = new QLabel;
  QTimer player_;
  std::vector<Frame> frames_;
  std::optional<double> chosenTime_;  ///< Empty while live.
  bool loading_ = false, loadAgain_ = false, looping_ = false, countsIterations_ = false;
  long generation_ = 0;  ///< Tells a load from a folder that is no longer shown.
};

}  // namespace savflow
