#pragma once

#include <functional>

namespace savflow {

class GlRenderer;

/// Gives the renderer, which is made at the first call. Throws std::runtime_error without OpenGL.
using RendererSource = std::function<GlRenderer&()>;

/// Queues a job on the one thread that draws, so that neither shaders nor filters stall the window.
/// Jobs run in order and must not throw. The first call must come from the GUI thread.
void postDrawing(std::function<void(const RendererSource&)> job);

/// The renderer needs the GUI thread once, as it is made. Call this there before waiting for a job.
void prepareToWaitForDrawing();

}  // namespace savflow
