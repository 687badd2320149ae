#pragma once

#include <atomic>

#include "ui/common/background.hpp"
#include "ui/common/frame.hpp"
#include "ui/render/picture.hpp"

namespace savflow {

/// Writes frames as a video or as numbered pictures, in the background. Destroying it cancels.
class VideoExport : public QObject {
  Q_OBJECT

 public:
  using QObject::QObject;
  ~VideoExport() override { cancel(); }

  /// "mp4" where ffmpeg is installed, else "ogv".
  static QString preferredSuffix();
  /// For a file dialog: the kinds that can be written here, the preferred one first.
  static QString fileFilter();

  /// The suffix of `file` picks the kind: ogv is Ogg Theora, png gives NAME_0000.png and on, and
  /// any other goes to ffmpeg.
  void start(std::vector<Frame> frames, const PictureSetup& setup, QSize size, const QString& file,
             int framesPerSecond = 25);
  void cancel() { cancelled_ = true; }

 Q_SIGNALS:
  void progress(int done, int total);
  /// `error` is empty after success and after cancelling; an unfinished video is removed.
  void finished(bool written, const QString& error);

 private:
  std::atomic<bool> cancelled_ = false;
  Background background_;
};

}  // namespace savflow
