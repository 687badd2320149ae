#include "ui/views/render_thread.hpp"

#include <QCoreApplication>
#include <QOffscreenSurface>
#include <QOpenGLContext>
#include <QThread>
#include <stdexcept>

#include "ui/views/gl_renderer.hpp"

namespace savflow {
namespace {

QSurfaceFormat coreProfile() {
  QSurfaceFormat format;
  format.setRenderableType(QSurfaceFormat::OpenGL);
  format.setVersion(3, 2);
  format.setProfile(QSurfaceFormat::CoreProfile);
  return format;
}

class RenderThread {
 public:
  RenderThread() {
    // Mesa's software renderer starts a thread per core, which on a small machine fight the solver's.
    if (!qEnvironmentVariableIsSet("LP_NUM_THREADS"))
      qputenv("LP_NUM_THREADS", QByteArray::number(QThread::idealThreadCount() / 8 * 2));
    thread_.setObjectName("drawing");
    worker_.moveToThread(&thread_);
    thread_.start();
  }

  ~RenderThread() {
    QMetaObject::invokeMethod(&worker_, [this] {
      renderer_.reset();
      context_.reset();
      thread_.quit();
    });
    thread_.wait();
  }

  void post(std::function<void(const RendererSource&)> job, bool needsOpenGl) {
    if (needsOpenGl && !surface_) {  // Only the GUI thread may make it.
      surface_ = std::make_unique<QOffscreenSurface>();
      surface_->setFormat(coreProfile());
      surface_->create();
    }
    QMetaObject::invokeMethod(&worker_, [this, surface = surface_.get(), job = std::move(job)] {
      job([&]() -> GlRenderer& { return renderer(surface); });
    });
  }

 private:
  GlRenderer& renderer(QOffscreenSurface* surface) {
    if (!context_ && surface) {
      context_ = std::make_unique<QOpenGLContext>();
      context_->setFormat(coreProfile());
      if (context_->create() && context_->format().version() >= qMakePair(3, 2) &&
          context_->makeCurrent(surface))
        renderer_ = std::make_unique<GlRenderer>();
    }
    if (!renderer_)
      throw std::runtime_error(
          "The flow cannot be drawn without OpenGL 3.2. Install libgl1-mesa-dri, or set "
          "LIBGL_ALWAYS_SOFTWARE=1.");
    return *renderer_;
  }

  QThread thread_;
  QObject worker_;
  std::unique_ptr<QOffscreenSurface> surface_;
  std::unique_ptr<QOpenGLContext> context_;
  std::unique_ptr<GlRenderer> renderer_;
};

std::unique_ptr<RenderThread> renderThread;

}  // namespace

void postDrawing(std::function<void(const RendererSource&)> job, bool needsOpenGl) {
  if (!renderThread) {
    renderThread = std::make_unique<RenderThread>();
    qAddPostRoutine([] { renderThread.reset(); });
  }
  renderThread->post(std::move(job), needsOpenGl);
}

void deliver(const QPointer<QObject>& context, std::function<void()> call) {
  QMetaObject::invokeMethod(
      QCoreApplication::instance(),
      [context, call = std::move(call)] {
        if (context) call();
      },
      Qt::QueuedConnection);
}

}  // namespace savflow
