#pragma once

#include <QDeadlineTimer>
#include <QObject>
#include <QTimer>
#include <functional>
#include <memory>
#include <optional>

#include "ui/render/scene.hpp"

namespace savflow {

/// Decides when the live views are drawn. One frame is under way at a time, and the newest state wins.
/// A moving flow gets up to about 25 frames a second and a bounded share of one core; what the user does is
/// drawn at once; and a picture that stays is drawn once more, finely.
class FramePacer : public QObject {
 public:
  /// Gives nothing while there is nothing to be seen.
  using Source = std::function<std::optional<SceneRequest>()>;
  using Sink = std::function<void(const std::shared_ptr<const ScenePictures>&)>;

  FramePacer(Source source, Sink sink);

  void flowChanged();
  void viewChanged();

  bool idle() const { return !stale_ && !drawing_ && !settle_.isActive(); }
  long framesDrawn() const { return frames_; }

 private:
  void schedule();
  void draw(bool fine);
  void finish(const std::shared_ptr<const ScenePictures>& pictures, double cpuSeconds);

  Source source_;
  Sink sink_;
  Scene scene_ = makeScene();
  QTimer next_, settle_;
  QDeadlineTimer started_, nextFlowFrame_;
  std::shared_ptr<const Snapshot> drawnSnapshot_;
  bool stale_ = false, urgent_ = false, drawing_ = false, newFlow_ = false;
  double cost_ = 0;  ///< Seconds of CPU time that a frame of a new flow takes, smoothed.
  long frames_ = 0;
};

}  // namespace savflow
