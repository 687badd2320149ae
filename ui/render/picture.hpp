#pragma once

#include <QImage>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "solver/solution/snapshot.hpp"
#include "ui/common/figure_size.hpp"
#include "ui/render/camera.hpp"
#include "ui/render/view_settings.hpp"

class QObject;

// Pictures of a flow without a window. They need a QGuiApplication, and OpenGL; call from its thread.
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

/// The views of each snapshot in turn (or its mesh, if it has no velocity), stacked or tiled to suit the
/// domain. It waits for the picture, which is null if OpenGL is not to be had.
QImage drawPicture(const std::vector<std::shared_ptr<const Snapshot>>& snapshots, QSize size,
                   const PictureSetup& setup = {});

/// The same in the background. `done` is called on the GUI thread, unless `context` is gone by then.
void requestPicture(const std::vector<std::shared_ptr<const Snapshot>>& snapshots, QSize size,
                    const PictureSetup& setup, QObject* context,
                    std::function<void(const QImage&, const QString& error)> done);

/// The views of one moment, to take away.
struct ViewsCopy {
  std::shared_ptr<const Snapshot> snapshot;
  PictureSetup setup;

  /// Of one view, or of all if it is negative. It waits for the drawing thread (see
  /// prepareToWaitForDrawing()), and throws std::runtime_error.
  QImage image(const FigureSize& size, int view) const;
};

/// Draws one picture after another, as for a video: colour ranges and tracers carry over.
/// Make it on the GUI thread. It may then be used from any one thread.
class PictureSeries {
 public:
  PictureSeries(QSize size, PictureSetup setup);

  /// Waits for the picture. Throws std::runtime_error with the reason if there is none.
  QImage draw(const std::vector<std::shared_ptr<const Snapshot>>& snapshots);

 private:
  QSize size_;
  PictureSetup setup_;
  std::shared_ptr<class Scene> scene_;
};

}  // namespace savflow
