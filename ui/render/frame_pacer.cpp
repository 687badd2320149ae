#include "ui/render/frame_pacer.hpp"

#include <algorithm>
#include <ctime>
#include <utility>

#include "ui/common/background.hpp"
#include "ui/render/gl_renderer.hpp"

namespace savflow {
namespace {

constexpr double shareOfCore = 0.5;
constexpr int shortestPeriod = 48;  // ms
constexpr int settlingTime = 300;   // ms

double threadSeconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

/// Loads the driver and the usual shader while the user looks at the mesh, so that Run shows a flow at once.
void warmUp() {
  postDrawing([](const RendererSource& renderer) {
    const Layer triangle{.figure = std::make_shared<const Figure>(
                             Figure{.points = {{}, {1, 0, 0}, {0, 1, 0}}, .indices = {0, 1, 2}}),
                         .shades = std::make_shared<const std::vector<float>>(3)};
    try {
      renderer().draw({triangle}, {.box = {{}, {1, 1, 0}}, .pixels = {8, 8}});
    } catch (const std::runtime_error&) {
      // The first view that needs OpenGL says what is missing.
    }
  });
}

}  // namespace

FramePacer::FramePacer(Source source, Sink sink) : source_(std::move(source)), sink_(std::move(sink)) {
  next_.setSingleShot(true);
  next_.setTimerType(Qt::PreciseTimer);
  settle_.setSingleShot(true);
  connect(&next_, &QTimer::timeout, this, [this] { draw(false); });
  connect(&settle_, &QTimer::timeout, this, [this] { draw(true); });
}

void FramePacer::flowChanged() {
  stale_ = true;
  schedule();
}

void FramePacer::viewChanged() {
  stale_ = urgent_ = true;
  schedule();
}

void FramePacer::schedule() {
  settle_.stop();
  if (!drawing_) next_.start(urgent_ ? 0 : static_cast<int>(nextFlowFrame_.remainingTime()));
}

void FramePacer::draw(bool fine) {
  std::optional<SceneRequest> request = source_();
  if (!request) return;
  request->fine = fine;
  stale_ = false;
  // While the camera moves, the flow still goes on at its own pace.
  if (std::exchange(urgent_, false) && !nextFlowFrame_.hasExpired() && request->snapshot && drawnSnapshot_ &&
      drawnSnapshot_->mesh == request->mesh) {
    stale_ = request->snapshot != drawnSnapshot_;
    request->snapshot = drawnSnapshot_;
  }
  newFlow_ = std::exchange(drawnSnapshot_, request->snapshot) != request->snapshot;
  drawing_ = true;
  started_ = QDeadlineTimer::current(Qt::PreciseTimer);
  postDrawing([this, context = QPointer<QObject>(this), scene = scene_,
               job = *request](const RendererSource& renderer) {
    const double start = threadSeconds();
    auto pictures = std::make_shared<const ScenePictures>(scene->draw(job, renderer));
    deliver(context, [this, pictures, seconds = threadSeconds() - start] { finish(pictures, seconds); });
  });
}

void FramePacer::finish(const std::shared_ptr<const ScenePictures>& pictures, double cpuSeconds) {
  drawing_ = false;
  ++frames_;
  if (newFlow_) {
    // A lone dear frame, as with a new shader, counts for little.
    cost_ = cpuSeconds < cost_ ? cpuSeconds : std::lerp(cost_, cpuSeconds, 0.3);
    nextFlowFrame_ = started_ + std::max(shortestPeriod, static_cast<int>(1000 * cost_ / shareOfCore));
  }
  if (stale_)
    schedule();
  else if (!pictures->request.fine && pictures->request.needsOpenGl())
    settle_.start(settlingTime + static_cast<int>(4000 * cost_));
  if (frames_ == 1) QTimer::singleShot(settlingTime, this, warmUp);
  sink_(pictures);
}

}  // namespace savflow
