#pragma once

#include "ui/render/camera.hpp"
#include "ui/render/layer.hpp"
#include "ui/render/render_window.hpp"

namespace savflow {

class LayerActor;

/// The VTK window of one view, with an actor for each layer.
class ViewWindow {
 public:
  struct Shot {
    Camera camera;
    Bounds box;  ///< Holds all that is drawn. If it is flat, each layer covers those before it.
    QSize pixels;
    double pixelRatio = 1;
    QColor background;
    std::string name;  ///< Of the window: the quantity on show.
  };

  ViewWindow();
  ~ViewWindow();
  QImage draw(Layers layers, const Shot& shot);

 private:
  vtkSmartPointer<RenderWindow> window_ = RenderWindow::make();
  std::vector<vtkSmartPointer<LayerActor>> actors_;
};

}  // namespace savflow
