#include "ui/render/gl_renderer.hpp"

// GLEW must come before any other OpenGL header.
#include <vtk_glew.h>

#include <vtkActor.h>
#include <vtkCallbackCommand.h>
#include <vtkCamera.h>
#include <vtkCellArray.h>
#include <vtkCullerCollection.h>
#include <vtkDoubleArray.h>
#include <vtkFloatArray.h>
#include <vtkGenericOpenGLRenderWindow.h>
#include <vtkImageData.h>
#include <vtkOpenGLFramebufferObject.h>
#include <vtkOpenGLState.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkPolyDataMapper.h>
#include <vtkProperty.h>
#include <vtkRenderer.h>
#include <vtkShaderProperty.h>
#include <vtkTexture.h>
#include <vtkUniforms.h>

#include <vtkPropCollection.h>
#include <map>
#include <stdexcept>

namespace savflow {
namespace {

// Twenty levels, none at the middle or the ends of the range, where a flat field would show its noise.
constexpr const char* contourShader = R"(//VTK::TCoord::Impl
  float level = 20.0 * tcoordVCVSOutput.x;
  float perPixel = max(length(vec2(dFdx(level), dFdy(level))), 1e-9);
  float away = abs(fract(level) - 0.5) / perPixel;
  float cover = clamp(0.5 * contourWidth + 0.5 - away, 0.0, 1.0) * step(0.0, level) * step(level, 20.0);
  vec3 under = gl_FragData[0].rgb;
  vec3 ink = dot(under, vec3(0.3, 0.6, 0.1)) < 0.3 ? vec3(0.9) : vec3(0.05);
  gl_FragData[0].rgb = mix(under, ink, 0.6 * cover);
)";

template <class Array>
vtkSmartPointer<Array> arrayOf(const std::vector<Point>& points) {
  auto array = vtkSmartPointer<Array>::New();
  array->SetNumberOfComponents(3);
  array->SetNumberOfTuples(static_cast<vtkIdType>(points.size()));
  auto* out = array->GetPointer(0);
  for (const Point& point : points) out = std::copy(point.begin(), point.end(), out);
  return array;
}

vtkSmartPointer<vtkPolyData> polyDataOf(const Figure& figure) {
  vtkNew<vtkPoints> points;
  points->SetData(arrayOf<vtkDoubleArray>(figure.points));
  vtkNew<vtkTypeInt32Array> indices;
  indices->SetNumberOfValues(static_cast<vtkIdType>(figure.indices.size()));
  std::copy(figure.indices.begin(), figure.indices.end(), indices->GetPointer(0));
  vtkNew<vtkCellArray> cells;
  cells->SetData(figure.corners, indices);
  auto data = vtkSmartPointer<vtkPolyData>::New();
  data->SetPoints(points);
  if (figure.corners == 3)
    data->SetPolys(cells);
  else
    data->SetLines(cells);
  if (!figure.normals.empty()) data->GetPointData()->SetNormals(arrayOf<vtkFloatArray>(figure.normals));
  return data;
}

vtkSmartPointer<vtkTexture> textureOf(ColourMap map) {
  constexpr int size = 256;
  vtkNew<vtkImageData> image;
  image->SetDimensions(size, 1, 1);
  image->AllocateScalars(VTK_UNSIGNED_CHAR, 3);
  auto* out = static_cast<unsigned char*>(image->GetScalarPointer());
  for (int i = 0; i < size; ++i) {
    const QColor colour = mapColour(map, i / (size - 1.0));
    for (const int channel : {colour.red(), colour.green(), colour.blue()}) *out++ = channel;
  }
  auto texture = vtkSmartPointer<vtkTexture>::New();
  texture->SetInputData(image);
  texture->SetWrap(vtkTexture::ClampToEdge);
  return texture;
}

/// A figure as one view draws it.
class Drawable {
 public:
  explicit Drawable(vtkPolyData* figure) {
    data_->ShallowCopy(figure);
    mapper_->SetInputData(data_);
    mapper_->ScalarVisibilityOff();
    mapper_->StaticOn();

    actor_->SetMapper(mapper_);
    actor_->ForceOpaqueOn();
    const bool lit = figure->GetPointData()->GetNormals() != nullptr;
    actor_->GetProperty()->SetLighting(lit);
    actor_->GetProperty()->SetAmbient(lit ? 0.4 : 1);
    actor_->GetProperty()->SetDiffuse(lit ? 0.6 : 0);
  }

  vtkActor* actor() const { return actor_; }

  void paint(const Layer& layer, vtkTexture* colourMap, double pixelRatio) {
    const auto width = static_cast<float>(layer.lineWidth * pixelRatio);
    vtkProperty* property = actor_->GetProperty();
    property->SetColor(layer.colour.redF(), layer.colour.greenF(), layer.colour.blueF());
    property->SetBackfaceCulling(layer.frontOnly);
    property->SetOpacity(layer.opacity);

    if (layer.figure->corners == 2) property->SetLineWidth(width);
    // Lines lie over faces, and bold lines over fine ones.
    mapper_->SetRelativeCoincidentTopologyLineOffsetParameters(0, -8 * layer.lineWidth);
    actor_->SetTexture(layer.shades ? colourMap : nullptr);
    if (layer.shades != shades_) setShades(layer.shades);
    vtkShaderProperty* shaders = actor_->GetShaderProperty();
    if (layer.contours) shaders->GetFragmentCustomUniforms()->SetUniformf("contourWidth", width);
    if (layer.contours == contours_) return;
    contours_ = layer.contours;
    shaders->ClearAllShaderReplacements();
    if (contours_) shaders->AddFragmentShaderReplacement("//VTK::TCoord::Impl", true, contourShader, false);
  }

 private:
  void setShades(const std::shared_ptr<const std::vector<float>>& shades) {
    shades_ = shades;
    data_->GetPointData()->SetTCoords(shades ? coordinates_.Get() : nullptr);
    if (!shades) return;
    coordinates_->SetNumberOfComponents(2);
    coordinates_->SetNumberOfTuples(static_cast<vtkIdType>(shades->size()));
    float* out = coordinates_->GetPointer(0);
    for (const float shade : *shades) {
      *out++ = shade;
      *out++ = 0.5F;
    }
    coordinates_->Modified();
  }

  vtkNew<vtkPolyData> data_;
  vtkNew<vtkFloatArray> coordinates_;
  vtkNew<vtkPolyDataMapper> mapper_;
  vtkNew<vtkActor> actor_;
  std::shared_ptr<const std::vector<float>> shades_;
  bool contours_ = false;
};

/// Under EGL, as with Wayland, GLEW finds all of OpenGL and then fails for want of GLX, which VTK takes for a
/// failure of the whole.
class RenderWindow : public vtkGenericOpenGLRenderWindow {
 public:
  static RenderWindow* New() {
    auto* window = new RenderWindow;
    window->InitializeObjectBase();
    return window;
  }

  void OpenGLInitContext() override {
    if (!Initialized && glewInit() == GLEW_ERROR_NO_GLX_DISPLAY) {
      std::array<GLfloat, 2> widths{1, 1};
      glGetFloatv(GL_ALIASED_LINE_WIDTH_RANGE, widths.data());
      MaximumHardwareLineWidth = widths[1];
      Initialized = GlewInitValid = true;
    }
    vtkGenericOpenGLRenderWindow::OpenGLInitContext();
  }
};

struct Upload {
  vtkSmartPointer<vtkPolyData> data;
  std::map<int, Drawable> byView;
};

void aim(vtkCamera* camera, const GlRenderer::Shot& shot) {
  const Point towards = shot.camera.towardsViewer();
  const double size = shot.box.diagonal();
  const Point middle = 0.5 * (shot.box.min + shot.box.max);
  const Point focus = shot.camera.center + dot(middle - shot.camera.center, towards) * towards;
  camera->ParallelProjectionOn();
  camera->SetPosition((focus + 2 * size * towards).data());
  camera->SetFocalPoint(focus.data());
  camera->SetViewUp(shot.camera.up.data());
  camera->SetClippingRange(size, 3 * size);
  camera->SetParallelScale(0.5 * shot.pixels.height() / shot.camera.pixelsPerUnit(shot.pixels));
}

}  // namespace

struct GlRenderer::Pipeline {
  /// Frees what was uploaded for figures that no longer exist.
  void sweep(bool all) {
    std::erase_if(uploads, [&](auto& entry) {
      if (!all && !entry.first.expired()) return false;
      for (auto& [view, drawable] : entry.second.byView) {
        drawable.actor()->SetTexture(nullptr);
        drawable.actor()->ReleaseGraphicsResources(window);
        renderer->RemoveActor(drawable.actor());
      }
      return true;
    });
  }

  QImage readPixels(QSize pixels) {
    QImage image(pixels, QImage::Format_RGB32);
    if (image.isNull()) throw std::runtime_error("There is not enough memory for a picture of this size.");
    window->GetState()->PushReadFramebufferBinding();
    window->GetRenderFramebuffer()->Bind(GL_READ_FRAMEBUFFER);
    window->GetRenderFramebuffer()->ActivateReadBuffer(0);
    glReadPixels(0, 0, pixels.width(), pixels.height(), GL_BGRA, GL_UNSIGNED_BYTE, image.bits());
    window->GetState()->PopReadFramebufferBinding();
    image.mirror();
    return image;
  }

  vtkNew<RenderWindow> window;
  vtkNew<vtkRenderer> renderer;
  std::map<ColourMap, vtkSmartPointer<vtkTexture>> colourMaps;
  std::map<std::weak_ptr<const Figure>, Upload, std::owner_less<>> uploads;
};

GlRenderer::GlRenderer() : pipeline_(std::make_unique<Pipeline>()) {
  vtkGenericOpenGLRenderWindow* window = pipeline_->window;
  vtkNew<vtkCallbackCommand> isCurrent;
  isCurrent->SetCallback(
      [](vtkObject*, unsigned long, void*, void* answer) { *static_cast<bool*>(answer) = true; });
  window->AddObserver(vtkCommand::WindowIsCurrentEvent, isCurrent);
  window->SetMultiSamples(0);
  window->SwapBuffersOff();  // The picture is read from where it was drawn, without two more copies.
  window->SetFrameBlitModeToNoBlit();
  window->SetOwnContext(0);
  window->SetReadyForRendering(true);
  window->OpenGLInitContext();
  window->AddRenderer(pipeline_->renderer);
  pipeline_->renderer->SetBackgroundAlpha(1);
  pipeline_->renderer->GetCullers()->RemoveAllItems();
  vtkMapper::SetResolveCoincidentTopologyToPolygonOffset();
}

GlRenderer::~GlRenderer() {
  pipeline_->sweep(true);
  for (const auto& [map, texture] : pipeline_->colourMaps)
    texture->ReleaseGraphicsResources(pipeline_->window);
  pipeline_->window->Finalize();
}

QImage GlRenderer::draw(const std::vector<Layer>& layers, const Shot& shot) {
  Pipeline& pipeline = *pipeline_;
  GLint largest = 0;
  glGetIntegerv(GL_MAX_TEXTURE_SIZE, &largest);
  if (std::max(shot.pixels.width(), shot.pixels.height()) > largest)
    throw std::runtime_error("The graphics driver draws at most " + std::to_string(largest) +
                             " pixels a side. Choose a smaller picture.");
  pipeline.sweep(false);
  for (auto& [figure, upload] : pipeline.uploads)
    for (auto& [view, drawable] : upload.byView) drawable.actor()->VisibilityOff();
  for (const Layer& layer : layers) {
    if (layer.figure->indices.empty()) continue;
    Upload& upload = pipeline.uploads[layer.figure];
    if (!upload.data) upload.data = polyDataOf(*layer.figure);
    const auto [entry, isNew] = upload.byView.try_emplace(shot.view, upload.data);
    Drawable& drawable = entry->second;
    if (isNew) pipeline.renderer->AddActor(drawable.actor());
    // To the end of the queue. RemoveActor would drop what has been uploaded.
    pipeline.renderer->GetViewProps()->RemoveItem(drawable.actor());
    pipeline.renderer->GetViewProps()->AddItem(drawable.actor());
    vtkSmartPointer<vtkTexture>& colours = pipeline.colourMaps[layer.map];
    if (!colours) colours = textureOf(layer.map);
    drawable.paint(layer, colours, shot.pixelRatio);
    drawable.actor()->VisibilityOn();
  }
  pipeline.renderer->SetBackground(shot.background.redF(), shot.background.greenF(), shot.background.blueF());
  aim(pipeline.renderer->GetActiveCamera(), shot);
  pipeline.window->SetSize(shot.pixels.width(), shot.pixels.height());
  pipeline.window->GetState()->vtkglDepthFunc(GL_LEQUAL);
  pipeline.window->Render();
  return pipeline.readPixels(shot.pixels);
}

}  // namespace savflow
