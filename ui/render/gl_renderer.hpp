#pragma once

#include <QImage>
#include <memory>
#include <vector>

#include "ui/render/camera.hpp"
#include "ui/render/layer.hpp"

namespace savflow {

/// Draws layers with VTK, off screen. One OpenGL context must be current for all its life.
class GlRenderer {
 public:
  struct Shot {
    Camera camera;
    Bounds box;  ///< Holds all that is drawn.
    QSize pixels;
    double pixelRatio = 1;  ///< Pixels per unit of line width.
    QColor background;
    int view = 0;  ///< Views that share a figure keep their own shades on the graphics card.
  };

  GlRenderer();
  ~GlRenderer();

  /// Throws std::runtime_error if the picture is larger than the driver allows.
  QImage draw(const std::vector<Layer>& layers, const Shot& shot);

 private:
  struct Pipeline;
  std::unique_ptr<Pipeline> pipeline_;
};

}  // namespace savflow
