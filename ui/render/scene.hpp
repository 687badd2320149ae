#pragma once

#include <QImage>
#include <algorithm>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "ui/common/numbers.hpp"
#include "ui/render/camera.hpp"
#include "ui/render/colour_range.hpp"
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

  bool inSpace() const { return mesh->dimension == 3 || revolved; }
  std::size_t viewCount() const { return snapshot ? views.size() : 1; }
  QSize pixels(std::size_t view) const { return (sizes[view] * pixelRatio).expandedTo({1, 1}); }
  bool picks(const std::string& boundary) const { return std::ranges::count(picked, boundary) > 0; }
};

/// A quantity at the nodes, and the colours that stand for it.
struct ColouredField {
  Quantity quantity = Quantity::Speed;
  std::shared_ptr<const std::vector<double>> values;
  ColourMap map = ColourMap::Viridis;
  Range range;
  Range extremes;        ///< Of the values, which may lie beyond the range.
  bool hasSign = false;  ///< The quantity can take either, whether or not it does now.

  /// Takes the chosen map, or else the quantity's own.
  void colour(Range wanted, std::optional<ColourMap> chosen);
  /// The values at the ends of the map. A diverging one has in its middle the value nearest to zero, and so
  /// may reach beyond the range.
  Range mapEnds() const;
  /// The place on the map.
  double shade(double value) const { return (value - mapEnds().low) / (mapEnds().high - mapEnds().low); }
};

struct ScenePictures {
  SceneRequest request;
  std::vector<QImage> images;         ///< By view.
  std::vector<ColouredField> fields;  ///< By view, if there is a snapshot.
  std::shared_ptr<const Locator> locator;
  QString error;  ///< Why there are no images.
};

/// Turns a series of requests into pictures, with colour ranges that hold still. Call it on the drawing
/// thread.
using Scene = std::function<ScenePictures(const SceneRequest&)>;
Scene makeScene();

}  // namespace savflow
