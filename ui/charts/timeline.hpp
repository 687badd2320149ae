#pragma once

#include <QWidget>
#include <memory>
#include <vector>

#include "ui/common/frame.hpp"

namespace savflow {

/// Scrubs and replays a run. Feed it the frames, and connect snapshotChosen to the views and charts.
/// Children for tests: "timelineSlider" (QSlider), "timelinePlay" and "timelineLive" (QToolButton).
class TimelineBar : public QWidget {
  Q_OBJECT

 public:
  explicit TimelineBar(QWidget* parent = nullptr);
  ~TimelineBar() override;

  /// Call it again as the run grows.
  void setFrames(std::vector<Frame> frames);
  /// Emits nothing.
  void clear();
  std::vector<Frame> frames() const;

  /// Whether it follows the newest frame, as it does until the user scrubs back.
  bool live() const;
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
  class Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace savflow
