#include "ui/render/layer.hpp"

#include <vtk_glew.h>

#include <vtkCamera.h>
#include <vtkOpenGLActor.h>
#include <vtkOpenGLState.h>
#include <vtkPolyDataMapper.h>
#include <vtkProperty.h>
#include <vtkTexture.h>

namespace savflow {
namespace {

/// 0 for what hides all behind it, 1 for a veil, and 2 for lines, whose edges are soft.
int softness(const Layer& layer) {
  return layer.shape->GetNumberOfLines() > 0 ? 2 : layer.texture || layer.colour.alpha() < 255 ? 1 : 0;
}

/// Layers are blended in their order, in VTK's opaque pass, which spares a second one.
class LayerActor : public vtkOpenGLActor {
 public:
  LayerActor() {
    InitializeObjectBase();
    ForceOpaqueOn();
    SetMapper(mapper_);
    texture_->SetWrap(vtkTexture::ClampToBorder);  // Which is clear.
    texture_->InterpolateOn();
    mapper_->StaticOn();
    mapper_->InterpolateScalarsBeforeMappingOn();
    mapper_->UseLookupTableScalarRangeOn();
  }

  void show(const Layer& layer, double pixelRatio, bool inSpace) {
    std::tie(soft_, inSpace_) = std::pair(softness(layer) > 0, inSpace);
    if (mapper_->GetInput() != layer.shape) mapper_->SetInputData(layer.shape);
    mapper_->SetScalarVisibility(layer.colours != nullptr);
    if (layer.colours) mapper_->SetLookupTable(layer.colours);
    if (layer.texture) texture_->SetInputData(layer.texture);
    SetTexture(layer.texture ? texture_.Get() : nullptr);
    SetScale(1, layer.mirrored ? -1 : 1, 1);
    const bool lit = softness(layer) < 2 && layer.shape->GetPointData()->GetNormals();
    GetProperty()->SetLighting(lit);
    Property->SetAmbient(lit ? 0.4 : 1);
    Property->SetDiffuse(lit ? 0.6 : 0);
    Property->SetColor(layer.colour.redF(), layer.colour.greenF(), layer.colour.blueF());
    Property->SetOpacity(layer.colour.alphaF());
    Property->SetBackfaceCulling(layer.frontOnly);
    Property->SetLineWidth(static_cast<float>(layer.lineWidth * pixelRatio));
  }

  void Render(vtkRenderer* renderer, vtkMapper* mapper) override {
    vtkOpenGLState& state = *static_cast<RenderWindow*>(renderer->GetRenderWindow())->GetState();
    const vtkOpenGLState::ScopedglDepthMask mask(&state);
    const vtkOpenGLState::ScopedglEnableDisable blending(&state, GL_BLEND), test(&state, GL_DEPTH_TEST);
    state.vtkglDepthMask(!soft_);
    state.SetEnumState(GL_BLEND, soft_);
    state.SetEnumState(GL_DEPTH_TEST, inSpace_);
    mapper->Render(renderer, this);
  }

 private:
  vtkNew<vtkPolyDataMapper> mapper_;
  vtkNew<vtkTexture> texture_;
  bool soft_ = false, inSpace_ = true;
};

}  // namespace

void showLayers(vtkRenderer& renderer, Layers layers, const Camera& view, const Bounds& box, QSize size,
                double pixelRatio) {
  std::erase_if(layers, [](const Layer& layer) { return layer.shape->GetNumberOfCells() == 0; });
  const bool inSpace = box.sides()[2] > 0;
  if (inSpace) std::ranges::stable_sort(layers, {}, softness);
  const double pixel = 1 / view.pixelsPerUnit(size), depth = std::max(box.diagonal(), size.height() * pixel);
  const Point towards = view.towardsViewer();
  vtkPropCollection& actors = *renderer.GetViewProps();
  while (actors.GetNumberOfItems() > std::ssize(layers)) renderer.RemoveActor(actors.GetLastProp());
  for (int i = 0; i < std::ssize(layers); ++i) {
    if (i == actors.GetNumberOfItems()) renderer.AddActor(vtkSmartPointer<vtkActor>::Take(new LayerActor));
    auto& actor = *static_cast<LayerActor*>(actors.GetItemAsObject(i));
    actor.show(layers[i], pixelRatio, inSpace);
    // Lines float over faces, so that a tilted face hides no part of their width.
    actor.SetPosition(((softness(layers[i]) == 2 ? 1.5 * layers[i].lineWidth * pixel : 0) * towards).data());
  }

  const Point focus = view.center + dot(box.middle() - view.center, towards) * towards;
  vtkCamera& camera = *renderer.GetActiveCamera();
  camera.ParallelProjectionOn();
  camera.SetPosition((focus + 2 * depth * towards).data());
  camera.SetFocalPoint(focus.data());
  camera.SetViewUp(view.up.data());
  camera.SetClippingRange(depth, 3 * depth);
  camera.SetParallelScale(size.height() * pixel / 2);
}

}  // namespace savflow
