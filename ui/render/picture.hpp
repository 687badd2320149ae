#pragma once

#include "ui/common/figure_size.hpp"
#include "ui/render/scene.hpp"

// Pictures of a flow without a window. Drawing one waits for the drawing thread (see
// prepareToWaitForDrawing()), and throws std::runtime_error with the reason if there is none.
namespace savflow {

struct PictureSetup {
  std::vector<ViewSettings> views{ViewSettings{}};
  std::optional<Camera> camera;  ///< By default on the region of interest.
  std::optional<Slice> slice;    ///< By default through the middle.
  bool dark = false;
  bool annotated = true;  ///< With titles, the time and colour bars. Off for thumbnails.
  std::optional<Segment> seeds;
  double textPixels = 0;  ///< As in FigureSize.
  bool revolved = false;  ///< As in SceneRequest. It needs a camera.
};

/// Draws one picture after another, as for a video: colour ranges and tracers carry over.
struct PictureSeries {
  QSize size;
  PictureSetup setup;
  Scene scene = makeScene();

  /// The views of each snapshot in turn (or its mesh, if it has no velocity), stacked or tiled to suit the
  /// domain.
  QImage draw(const std::vector<std::shared_ptr<const Snapshot>>& snapshots) const;
};

}  // namespace savflow
