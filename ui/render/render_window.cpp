#include "ui/render/render_window.hpp"

#include <vtk_glew.h>

#include <vtkCullerCollection.h>
#include <vtkOpenGLFramebufferObject.h>
#include <vtkOpenGLState.h>

#include "ui/render/render_thread.hpp"

namespace savflow {

vtkSmartPointer<RenderWindow> RenderWindow::make() {
  requireOpenGl();
  auto window = vtkSmartPointer<RenderWindow>::Take(all.emplace_back(new RenderWindow));
  window->InitializeObjectBase();
  window->SetMultiSamples(0);  // Three times faster in software. Lines are smoothed instead.
  window->SwapBuffersOff();    // The picture is read from where it was drawn, without two more copies.
  window->OpenGLInit();
  window->AddRenderer(window->renderer_);
  window->renderer_->SetBackgroundAlpha(1);
  window->renderer_->GetCullers()->RemoveAllItems();  // They would reorder the props.
  return window;
}

/// The windows share the context, and so its state and its compiled shaders. The base class's destructor
/// sees a state of its own, and leaves this one alone.
vtkOpenGLState* RenderWindow::GetState() {
  thread_local const vtkNew<vtkOpenGLState> shared;
  return shared;
}

/// Under EGL, as with Wayland, GLEW finds all of OpenGL and then fails for want of GLX, which VTK takes for a
/// failure of the whole.
void RenderWindow::OpenGLInitContext() {
  thread_local const GLenum status = glewInit();
  if (status != GLEW_OK && status != GLEW_ERROR_NO_GLX_DISPLAY)
    throw std::runtime_error("The OpenGL driver does not work. Start savflow with LIBGL_ALWAYS_SOFTWARE=1.");
  std::array<GLfloat, 2> widths{1, 1};
  glGetFloatv(GL_SMOOTH_LINE_WIDTH_RANGE, widths.data());
  MaximumHardwareLineWidth = widths[1];
  Initialized = GlewInitValid = true;
  vtkGenericOpenGLRenderWindow::OpenGLInitContext();
}

QImage RenderWindow::draw(const std::string& name, QSize pixels, const QColor& background) {
  GLint largest = 0;
  glGetIntegerv(GL_MAX_TEXTURE_SIZE, &largest);
  if (std::max(pixels.width(), pixels.height()) > largest)
    throw std::runtime_error("The graphics driver draws at most " + std::to_string(largest) +
                             " pixels a side. Choose a smaller picture.");
  QImage image(pixels, QImage::Format_RGB32);
  if (image.isNull()) throw std::runtime_error("There is not enough memory for a picture of this size.");
  renderer_->SetBackground(background.redF(), background.greenF(), background.blueF());
  SetWindowName(name.c_str());
  SetSize(pixels.width(), pixels.height());
  vtkOpenGLState& state = *GetState();
  state.vtkglDepthFunc(GL_LEQUAL);
  state.vtkglEnable(GL_LINE_SMOOTH);
  Render();

  state.PushReadFramebufferBinding();
  GetRenderFramebuffer()->Bind(GL_READ_FRAMEBUFFER);
  GetRenderFramebuffer()->ActivateReadBuffer(0);
  glReadPixels(0, 0, pixels.width(), pixels.height(), GL_BGRA, GL_UNSIGNED_BYTE, image.bits());
  state.PopReadFramebufferBinding();
  image.mirror();
  return image;
}

}  // namespace savflow
