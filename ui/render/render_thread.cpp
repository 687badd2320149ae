#include "ui/render/render_thread.hpp"

#include <QCoreApplication>
#include <QOffscreenSurface>
#include <QOpenGLContext>
#include <QThread>
#include <latch>
#include <stdexcept>
#include <utility>

#include "ui/common/background.hpp"

namespace savflow {
namespace {

QSurfaceFormat coreProfile() {
  QSurfaceFormat format;
  format.setRenderableType(QSurfaceFormat::OpenGL);
  format.setVersion(3, 2);
  format.setProfile(QSurfaceFormat::CoreProfile);
  format.setOption(QSurfaceFormat::DeprecatedFunctions);  // Wide lines.
  return format;
}

class RenderThread;
thread_local RenderThread* drawsFor = nullptr;  ///< Null on any other thread.

class RenderThread {
 public:
  RenderThread() {
    // Mesa's software renderer starts a thread per core, which on a small machine fight the solver's.
    if (!qEnvironmentVariableIsSet("LP_NUM_THREADS"))
      qputenv("LP_NUM_THREADS", QByteArray::number(QThread::idealThreadCount() / 8 * 2));
    // So do VTK's filters.
    if (!qEnvironmentVariableIsSet("VTK_SMP_BACKEND_IN_USE")) qputenv("VTK_SMP_BACKEND_IN_USE", "Sequential");
    thread_.setObjectName("drawing");
    worker_.moveToThread(&thread_);
    thread_.start();
    post([this] { drawsFor = this; });
  }

  ~RenderThread() {
    if (!surfaceSettled_) surfaceMade_.count_down();
    worker_.post([this] {
      context_.reset();
      thread_.quit();
      released_.count_down();
    });
    released_.wait();  // Unlike QThread::wait(), ThreadSanitizer can see this.
    thread_.wait();
  }

  void post(std::function<void()> job) { worker_.post(std::move(job)); }

  /// Only the GUI thread may do this.
  void makeSurface() {
    if (std::exchange(surfaceSettled_, true)) return;
    surface_ = std::make_unique<QOffscreenSurface>();
    surface_->setFormat(coreProfile());
    surface_->create();
    surfaceMade_.count_down();
  }

  void requireOpenGl() {
    if (!context_) {
      // The context comes first, so that this thread and not the GUI's waits for the driver to load.
      context_ = std::make_unique<QOpenGLContext>();
      context_->setFormat(coreProfile());
      if (context_->create() && context_->format().version() >= qMakePair(3, 2)) {
        deliver(&thread_, [this] { makeSurface(); });
        surfaceMade_.wait();
        current_ = surface_ && context_->makeCurrent(surface_.get());
      }
    }
    if (!current_)
      throw std::runtime_error(
          "This cannot be drawn without OpenGL 3.2. Install libgl1-mesa-dri, or start savflow with "
          "LIBGL_ALWAYS_SOFTWARE=1.");
  }

 private:
  QThread thread_;
  Mailbox worker_;
  std::unique_ptr<QOffscreenSurface> surface_;
  bool surfaceSettled_ = false, current_ = false;
  std::latch surfaceMade_{1}, released_{1};
  std::unique_ptr<QOpenGLContext> context_;
};

RenderThread& renderThread() {
  // Only the application ends it. If the display dies Qt calls exit(), and a destructor would outlive Qt's
  // own.
  static RenderThread* thread = nullptr;
  if (thread == nullptr) {
    thread = new RenderThread;
    qAddPostRoutine([] { delete std::exchange(thread, nullptr); });
  }
  return *thread;
}

}  // namespace

void postDrawing(std::function<void()> job) {
  drawsFor ? job() : renderThread().post(std::move(job));
}

void requireOpenGl() {
  drawsFor->requireOpenGl();
}

void prepareToWaitForDrawing() {
  renderThread().makeSurface();
}

}  // namespace savflow
