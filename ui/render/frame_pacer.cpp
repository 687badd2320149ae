#include "ui/render/frame_pacer.hpp"

#include <algorithm>
#include <ctime>
#include <utility>

#include "ui/common/background.hpp"
#include "ui/render/render_thread.hpp"

namespace savflow {
namespace {

constexpr int settlingTime = 300;  // ms

/// Milliseconds between frames that take `cost` seconds each. They get at most half a core. On a large mesh
/// the solver has a use for every core, so there they get a sixth of one, as long as the flow still seems to
/// move.
int periodFor(const Mesh& mesh, double cost) {
  constexpr int largeMesh = 10000;  // Cells
  constexpr double shortest = 38, longestSmooth = 85;
  const double sparing = mesh.cellCount() > largeMesh ? std::min(6000 * cost, longestSmooth) : 0;
  return static_cast<int>(std::max({shortest, 2000 * cost, sparing}));
}

double threadSeconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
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
  request->fine = request->atRest = fine;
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
  postDrawing([this, context = QPointer<QObject>(this), scene = scene_, job = *request] {
    const double start = threadSeconds();
    auto pictures = std::make_shared<const ScenePictures>(scene(job));
    deliver(context, [this, pictures, seconds = threadSeconds() - start] { finish(pictures, seconds); });
  });
}

void FramePacer::finish(const std::shared_ptr<const ScenePictures>& pictures, double cpuSeconds) {
  drawing_ = false;
  ++frames_;
  if (newFlow_) {
    // A lone dear frame, as with a new shader, counts for little.
    cost_ = cpuSeconds < cost_ ? cpuSeconds : std::lerp(cost_, cpuSeconds, 0.3);
    nextFlowFrame_ = started_ + periodFor(*pictures->request.mesh, cost_);
  }
  if (stale_)
    schedule();
  else if (!pictures->request.fine && (pictures->request.snapshot || pictures->request.inSpace()))
    settle_.start(settlingTime + static_cast<int>(4000 * cost_));
  sink_(pictures);
}

}  // namespace savflow
