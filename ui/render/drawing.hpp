#pragma once

#include <map>

#include "ui/render/layer.hpp"
#include "ui/render/scene.hpp"
#include "ui/render/tessellation.hpp"
#include "ui/render/velocity_field.hpp"

namespace savflow {

/// What one view shows of a flow.
struct FlowView {
  std::size_t index;
  const ViewSettings& settings;
  const ColouredField& field;
  const VelocityField& velocity;
};

/// Makes the layers of one mesh's views, and keeps what it can use again.
class MeshDrawing {
 public:
  virtual ~MeshDrawing() = default;
  /// The mesh and its boundaries.
  virtual Layers meshLayers(const SceneRequest& request) = 0;
  virtual Layers flowLayers(const SceneRequest& request, const FlowView& view) = 0;
};
/// A 2D mesh, flat or inside its body of revolution.
std::unique_ptr<MeshDrawing> flatDrawing(const Mesh& mesh);
std::unique_ptr<MeshDrawing> solidDrawing(const Mesh& mesh, const Case& setup);

/// The length of a logical pixel in the first view, which is the largest. It goes in steps, so that not every
/// turn of the wheel calls for new layers.
double steppedPixel(const SceneRequest& request);
/// A surface, and its last few tessellations.
struct DividedSurface {
  Surface surface;
  std::map<double, Tessellation> kept;  ///< By the sum of their lengths.

  /// Divided by its size on the screen: finer in a picture that stays. `field` may be null.
  const Tessellation& onScreen(const SceneRequest& request, const ColouredField* field);
};

/// A shape whose scalars are the field's.
Layer colouredLayer(PolyData shape, const ColouredField& field);
/// The field on a surface, and its contours if the view has them.
Layers fieldLayers(const Tessellation& surface, const FlowView& view, double pixel, bool frontOnly = false);

}  // namespace savflow
