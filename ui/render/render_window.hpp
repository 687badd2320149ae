#pragma once

#include <vtkGenericOpenGLRenderWindow.h>
#include <vtkRenderer.h>

#include <QImage>

namespace savflow {

/// Where VTK draws a view or a chart: off screen, in the drawing thread's OpenGL context. It is made, used
/// and destroyed on that thread.
class RenderWindow : public vtkGenericOpenGLRenderWindow {
 public:
  /// Throws std::runtime_error without OpenGL.
  static vtkSmartPointer<RenderWindow> make();
  /// Those that exist, so that a test can read what VTK has drawn.
  static inline thread_local std::vector<RenderWindow*> all;

  ~RenderWindow() override { std::erase(all, this); }

  vtkRenderer& renderer() const { return *renderer_; }
  /// Throws std::runtime_error if the picture is larger than the driver allows.
  QImage draw(const std::string& name, QSize pixels, const QColor& background);

  bool IsCurrent() override { return true; }
  vtkOpenGLState* GetState() override;
  void OpenGLInitContext() override;

 private:
  vtkNew<vtkRenderer> renderer_;
};

}  // namespace savflow
