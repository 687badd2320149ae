#pragma once

#include <QImage>
#include <algorithm>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "ui/common/numbers.hpp"
#include "ui/render/camera.hpp"
#include "ui/render/colour_range.hpp"
#include "ui/render/layer.hpp"
#include "ui/render/render_thread.hpp"
#include "ui/render/view_settings.hpp"

namespace savflow {

/// All that decides the pictures of a set of views.
struct SceneRequest {
  std::shared_ptr<const Case> setup;
  std::shared_ptr<const Mesh> mesh;
  std::shared_ptr<const Snapshot> snapshot;  ///< Null for the mesh and its boundaries alone.
  std::vector<ViewSettings> views;
  Camera camera;
  Slice slice;
  std::optional<Segment> seeds;  ///< Of 3D streamlines. By default they start around the bodies, or anywhere.
  std::vector<std::string> picked;  ///< Boundaries.
  std::string hovered;
  std::vector<QSize> sizes;  ///< By view, in logical pixels.
  double pixelRatio = 1;
  bool dark = false;
  bool fine = false;  ///< For a picture that stays: take the time to make it smoother.

  bool revolved = false;  ///< An axisymmetric mesh is shown as its whole body.
  bool atRest = false;    ///< No other picture is about to follow, so colour ranges may settle.

  QSize pixels(std::size_t view) const { return (sizes[view] * pixelRatio).expandedTo({1, 1}); }
  bool picks(const std::string& boundary) const { return std::ranges::count(picked, boundary) > 0; }
};

/// A quantity at the nodes, and the colours that stand for it.
struct ColouredField {
  Quantity quantity = Quantity::Speed;
  std::shared_ptr<const std::vector<double>> values;
  ColourMap map = ColourMap::Viridis;
  Range range;
  Range extremes;  ///< Of the values, which may lie beyond the range.

  /// Takes the chosen map, or else a diverging one if the range holds both signs.
  void colour(Range wanted, std::optional<ColourMap> chosen);
  /// The values at the ends of the map. A diverging one has zero in its middle, and so may reach beyond the
  /// range.
  Range mapEnds() const;
  /// The place on the map.
  double shade(double value) const;
  std::shared_ptr<const std::vector<float>> shades(const std::vector<double>& samples) const;
};

struct ScenePictures {
  SceneRequest request;
  std::vector<QImage> images;         ///< By view.
  std::vector<ColouredField> fields;  ///< By view, if there is a snapshot.
  std::shared_ptr<const Locator> locator;
  QString error;  ///< Why there are no images.
};

struct VelocityField;

/// Draws one mesh, and keeps what it can use again.
class MeshDrawing {
 public:
  virtual ~MeshDrawing() = default;
  /// `velocity` is null, and there are no fields, without a snapshot.
  virtual std::vector<QImage> draw(const SceneRequest& request, const std::vector<ColouredField>& fields,
                                   const VelocityField* velocity, const RendererSource& renderer) = 0;
};
std::unique_ptr<MeshDrawing> flatDrawing(const Mesh& mesh);
std::unique_ptr<MeshDrawing> solidDrawing(const Mesh& mesh);
std::unique_ptr<MeshDrawing> revolvedDrawing(const Mesh& mesh);
/// One view of a scene in space, which lies within `box`.
QImage drawLayers(const std::vector<Layer>& layers, const SceneRequest& request, std::size_t view,
                  const Bounds& box, const RendererSource& renderer);

/// Turns a series of requests into pictures, with colour ranges that hold still. For the drawing thread.
class Scene {
 public:
  ScenePictures draw(const SceneRequest& request, const RendererSource& renderer);

 private:
  void takeUp(const SceneRequest& request);
  ColouredField field(Quantity quantity);

  std::shared_ptr<const Mesh> mesh_;
  std::unique_ptr<MeshDrawing> drawing_;
  std::shared_ptr<const Locator> locator_;
  std::vector<int> samples_;
  bool atRest_ = false, revolved_ = false;
  std::shared_ptr<const Snapshot> snapshot_;
  std::map<Quantity, ColouredField> fields_;
  std::map<Quantity, SteadyRange> ranges_;
};

}  // namespace savflow
