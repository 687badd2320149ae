#include "ui/render/video_export.hpp"

#include <vtkCallbackCommand.h>
#include <vtkImageData.h>
#include <vtkNew.h>
#include <vtkOggTheoraWriter.h>

#include <QDir>
#include <QFileInfo>
#include <QProcess>
#include <QStandardPaths>
#include <QTemporaryDir>
#include <filesystem>

#include "solver/base/errors.hpp"
#include "ui/common/strings.hpp"
#include "ui/render/render_thread.hpp"

namespace savflow {
namespace {

[[noreturn]] void fail(const QString& message) {
  throw std::runtime_error(message.toStdString());
}

QString ffmpegProgram() {
  return QStandardPaths::findExecutable("ffmpeg");
}

/// Some builds of ffmpeg come without it.
bool hasX264() {
  QProcess process;
  process.start(ffmpegProgram(), {"-nostdin", "-hide_banner", "-encoders"}, QIODevice::ReadOnly);
  return process.waitForFinished(10000) && process.readAllStandardOutput().contains(" libx264 ");
}

class Encoder {
 public:
  virtual ~Encoder() = default;
  virtual void add(const QImage& image) = 0;
  virtual void finish() {}
};

class NumberedPictures : public Encoder {
 public:
  explicit NumberedPictures(const QFileInfo& file) : stem_(file.dir().filePath(file.completeBaseName())) {}

  void add(const QImage& image) override {
    const QString name = stem_ + QString::asprintf("_%04d.png", count_++);
    if (!image.save(name, "PNG", 80)) fail("Cannot write " + name + ". Is the disk full?");
  }

 private:
  QString stem_;
  int count_ = 0;
};

class Ffmpeg : public Encoder {
 public:
  Ffmpeg(const QString& file, QSize size, int rate) {
    if (ffmpegProgram().isEmpty()) fail("This kind of video needs ffmpeg. Install it, or save as .ogv.");
    QStringList arguments{"-nostdin", "-loglevel", "error", "-f", "rawvideo", "-pixel_format", "rgba"};
    arguments << "-video_size" << QString("%1x%2").arg(size.width()).arg(size.height()) << "-framerate"
              << QString::number(rate) << "-i"
              << "pipe:0";
    // Players guess the colour matrix from the size unless it is stated, and ffmpeg's own is that of old
    // television.
    if (!file.endsWith(".gif"))
      arguments << QStringList{"-vf",
                               "scale=out_color_matrix=bt709",
                               "-pix_fmt",
                               "yuv420p",
                               "-colorspace",
                               "bt709",
                               "-color_primaries",
                               "bt709",
                               "-color_trc",
                               "iec61966-2-1",
                               "-color_range",
                               "tv"};
    if (file.endsWith(".webm"))
      arguments << "-b:v"
                << "6M";
    else if (!file.endsWith(".gif"))
      arguments << (hasX264() ? QStringList{"-c:v", "libx264", "-crf", "20", "-preset", "veryfast"}
                              : QStringList{"-c:v", "mpeg4", "-q:v", "2"});
    process_.start(ffmpegProgram(), arguments << "file:" + file);
    if (!process_.waitForStarted()) fail("ffmpeg does not start: " + process_.errorString());
  }
  ~Ffmpeg() override {
    process_.kill();
    process_.waitForFinished();
  }

  void add(const QImage& image) override {
    const QImage bytes = image.convertToFormat(QImage::Format_RGBA8888);
    process_.write(reinterpret_cast<const char*>(bytes.constBits()), bytes.sizeInBytes());
    while (process_.bytesToWrite() > 0)
      if (!process_.waitForBytesWritten(patience)) complain();
  }

  void finish() override {
    process_.closeWriteChannel();
    if (!process_.waitForFinished(patience) || process_.exitStatus() != QProcess::NormalExit ||
        process_.exitCode() != 0)
      complain();
  }

 private:
  static constexpr int patience = 120000;

  [[noreturn]] void complain() {
    process_.waitForFinished(500);
    fail("ffmpeg could not write the video. " +
         QString(process_.readAllStandardError()).simplified().right(300));
  }

  QProcess process_;
};

class OggTheora : public Encoder {
 public:
  OggTheora(const QString& file, QSize size, int rate) {
    frame_->SetDimensions(size.width(), size.height(), 1);
    frame_->AllocateScalars(VTK_UNSIGNED_CHAR, 3);
    writer_->SetInputData(frame_);
    writer_->SetFileName(QFile::encodeName(file).constData());
    writer_->SetRate(rate);
    writer_->SetQuality(2);
    writer_->AddObserver(vtkCommand::ErrorEvent, vtkNew<vtkCallbackCommand>());  // Or it prints them.
    writer_->Start();
  }
  ~OggTheora() override { end(); }

  void add(const QImage& image) override {
    const QImage bytes = image.convertToFormat(QImage::Format_RGB888);
    auto* out = static_cast<uchar*>(frame_->GetScalarPointer());
    for (int y = bytes.height() - 1; y >= 0; --y)
      out = std::copy_n(bytes.scanLine(y), 3 * bytes.width(), out);
    frame_->Modified();
    writer_->Write();
    if (writer_->GetError() != 0) fail("The Ogg Theora video could not be written.");
    open_ = true;
  }

  void finish() override { end(); }

 private:
  void end() {
    if (std::exchange(open_, false)) writer_->End();
  }

  vtkNew<vtkImageData> frame_;
  vtkNew<vtkOggTheoraWriter> writer_;
  bool open_ = false;
};

/// A video is made in a hidden folder beside its place, so that a failure leaves an older one whole.
void writeVideo(const std::vector<Frame>& frames, const PictureSeries& pictures, const QFileInfo& target,
                int rate, const std::function<void(int)>& step) {
  if (frames.empty()) fail("There are no frames yet. Run the case first.");
  const QTemporaryDir folder(target.absoluteDir().filePath(".savflow-video-XXXXXX"));
  if (!folder.isValid()) fail("Cannot write in " + target.absolutePath() + ". Choose another folder.");
  const QString suffix = target.suffix().toLower(), draft = folder.filePath("video." + suffix);
  std::unique_ptr<Encoder> encoder;
  if (suffix == "png")
    encoder = std::make_unique<NumberedPictures>(target);
  else if (suffix == "ogv")
    encoder = std::make_unique<OggTheora>(draft, pictures.size, rate);
  else
    encoder = std::make_unique<Ffmpeg>(draft, pictures.size, rate);
  int done = 0;
  for (const Frame& frame : frames) {
    encoder->add(pictures.draw({frame.load()}));
    step(++done);
  }
  encoder->finish();
  if (suffix == "png") return;
  std::error_code error;
  std::filesystem::rename(draft.toStdString(), target.absoluteFilePath().toStdString(), error);
  if (error) fail("Cannot write " + target.filePath() + ": " + toQt(error.message()));
}

}  // namespace

QString VideoExport::preferredSuffix() {
  return ffmpegProgram().isEmpty() ? "ogv" : "mp4";
}

QString VideoExport::fileFilter() {
  return QString(ffmpegProgram().isEmpty() ? "" : "MP4 video (*.mp4);;") +
         "Ogg Theora video (*.ogv);;Numbered pictures (*.png)";
}

void VideoExport::start(std::vector<Frame> frames, const PictureSetup& setup, QSize size, const QString& file,
                        int framesPerSecond) {
  const QFileInfo target(file);
  if (target.suffix().toLower() != "png")
    size = QSize(size.width() & ~1, size.height() & ~1);  // For the codecs.
  prepareToWaitForDrawing();
  const auto step = [this, total = static_cast<int>(frames.size())](int done) {
    if (cancelled_) throw Cancelled();
    QMetaObject::invokeMethod(this, [=, this] { Q_EMIT progress(done, total); });
  };
  background_.start(
      [=, frames = std::move(frames)] {
        writeVideo(frames, {size, setup}, target, framesPerSecond, step);
      },
      [this](const QString& error) { Q_EMIT finished(error.isEmpty(), cancelled_ ? QString() : error); });
}

}  // namespace savflow
