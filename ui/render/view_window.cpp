#include "ui/render/view_window.hpp"

#include <vtk_glew.h>

#include <vtkCamera.h>
#include <vtkOpenGLActor.h>
#include <vtkOpenGLState.h>
#include <vtkPointData.h>
#include <vtkPolyDataMapper.h>
#include <vtkProperty.h>
#include <vtkTexture.h>

namespace savflow {

/// Layers are blended in their order, in VTK's opaque pass, which spares a second one.
class LayerActor : public vtkOpenGLActor {
 public:
  LayerActor() {
    InitializeObjectBase();
    ForceOpaqueOn();
    vtkNew<vtkPolyDataMapper> mapper;
    mapper->StaticOn();
    mapper->InterpolateScalarsBeforeMappingOn();
    mapper->UseLookupTableScalarRangeOn();
    mapper->SetColorModeToMapScalars();
    SetMapper(mapper);
  }

  void Render(vtkRenderer* renderer, vtkMapper* mapper) override {
    vtkOpenGLState& state = *static_cast<RenderWindow*>(renderer->GetRenderWindow())->GetState();
    const vtkOpenGLState::ScopedglDepthMask mask(&state);
    const vtkOpenGLState::ScopedglEnableDisable blending(&state, GL_BLEND), test(&state, GL_DEPTH_TEST);
    // Neither a veil nor the soft edge of a line hides what is drawn after it.
    state.vtkglDepthMask(!blended);
    state.SetEnumState(GL_BLEND, blended);
    state.SetEnumState(GL_DEPTH_TEST, inSpace);
    mapper->Render(renderer, this);
  }

  bool blended = false, inSpace = true;
};

namespace {

bool isLines(const Layer& layer) {
  return layer.shape->GetNumberOfLines() > 0;
}

void paint(LayerActor& actor, const Layer& layer, const ViewWindow::Shot& shot) {
  auto& mapper = *vtkPolyDataMapper::SafeDownCast(actor.GetMapper());
  if (mapper.GetInput() != layer.shape) mapper.SetInputData(layer.shape);
  mapper.SetScalarVisibility(layer.colours != nullptr);
  if (layer.colours) mapper.SetLookupTable(layer.colours);
  if (!layer.texture) {
    actor.SetTexture(nullptr);
  } else if (!actor.GetTexture() || actor.GetTexture()->GetInput() != layer.texture) {
    actor.SetTexture(vtkNew<vtkTexture>());
    actor.GetTexture()->SetInputData(layer.texture);
  }

  actor.blended = isLines(layer) || layer.texture || layer.colour.alpha() < 255;
  actor.inSpace = shot.box.sides()[2] > 0;

  vtkProperty& property = *actor.GetProperty();
  const bool lit = !isLines(layer) && layer.shape->GetPointData()->GetNormals();
  property.SetLighting(lit);
  property.SetAmbient(lit ? 0.4 : 1);
  property.SetDiffuse(lit ? 0.6 : 0);
  property.SetColor(layer.colour.redF(), layer.colour.greenF(), layer.colour.blueF());
  property.SetOpacity(layer.colour.alphaF());
  property.SetBackfaceCulling(layer.frontOnly);
  property.SetLineWidth(static_cast<float>(layer.lineWidth * shot.pixelRatio));
  actor.SetScale(1, layer.mirrored ? -1 : 1, 1);
  // Lines float over faces, so that a tilted face hides no part of their width.
  const double lift = isLines(layer) ? 1.5 * layer.lineWidth * shot.pixelRatio : 0;
  actor.SetPosition((lift / shot.camera.pixelsPerUnit(shot.pixels) * shot.camera.towardsViewer()).data());
}

void aim(vtkCamera& camera, const ViewWindow::Shot& shot) {
  const Point towards = shot.camera.towardsViewer();
  const double halfHeight = 0.5 * shot.pixels.height() / shot.camera.pixelsPerUnit(shot.pixels);
  const double size = std::max(shot.box.diagonal(), halfHeight);
  const Point focus = shot.camera.center + dot(shot.box.middle() - shot.camera.center, towards) * towards;
  camera.ParallelProjectionOn();
  camera.SetPosition((focus + 2 * size * towards).data());
  camera.SetFocalPoint(focus.data());
  camera.SetViewUp(shot.camera.up.data());
  camera.SetClippingRange(size, 3 * size);
  camera.SetParallelScale(halfHeight);
}

}  // namespace

ViewWindow::ViewWindow() = default;
ViewWindow::~ViewWindow() = default;

QImage ViewWindow::draw(Layers layers, const Shot& shot) {
  std::erase_if(layers, [](const Layer& layer) { return layer.shape->GetNumberOfCells() == 0; });
  // What is blended comes after what it may lie on: veils, and then lines.
  if (shot.box.sides()[2] > 0)
    std::ranges::stable_sort(layers, {}, [](const Layer& layer) {
      return isLines(layer) ? 2 : layer.colour.alpha() < 255 ? 1 : 0;
    });
  vtkRenderer& renderer = window_->renderer();
  for (; actors_.size() > layers.size(); actors_.pop_back()) renderer.RemoveActor(actors_.back());
  while (actors_.size() < layers.size())
    renderer.AddActor(actors_.emplace_back(vtkSmartPointer<LayerActor>::Take(new LayerActor)));
  for (std::size_t i = 0; i < layers.size(); ++i) paint(*actors_[i], layers[i], shot);
  aim(*renderer.GetActiveCamera(), shot);
  window_->SetWindowName(shot.name.c_str());
  return window_->draw(shot.pixels, shot.background);
}

}  // namespace savflow
