#pragma once

#include <functional>
#include <future>
#include <memory>

// The one thread that draws, so that neither shaders nor filters stall the window. All of VTK runs on it.
namespace savflow {

/// Jobs run in order, or at once on that thread, and must not throw. The first must come from the GUI thread.
void postDrawing(std::function<void()> job);

/// For a job: makes the thread's OpenGL context current for good. Without OpenGL it throws
/// std::runtime_error, with the mend.
void requireOpenGl();

/// OpenGL needs the GUI thread once, as it starts. Call this there before any thread waits for a job.
void prepareToWaitForDrawing();

/// Returns or throws what the job does.
template <class Job>
auto waitForDrawing(Job job) {
  const auto task = std::make_shared<std::packaged_task<decltype(job())()>>(std::move(job));
  auto result = task->get_future();
  postDrawing([task] { (*task)(); });
  return result.get();
}

/// An object that is destroyed on the drawing thread, as one with a render window must be.
template <class Object>
std::shared_ptr<Object> makeForDrawing() {
  return {new Object, [](Object* object) { postDrawing([object] { delete object; }); }};
}

}  // namespace savflow
