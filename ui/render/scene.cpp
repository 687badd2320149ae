#include "ui/render/scene.hpp"

#include <algorithm>
#include <map>

#include "solver/case/queries.hpp"
#include "ui/common/theme.hpp"
#include "ui/render/drawing.hpp"
#include "ui/render/mesh_figures.hpp"
#include "ui/render/render_thread.hpp"

namespace savflow {
namespace {

/// All that decides the layers. Those of a flow in space outlast a turn of the camera.
auto contentOf(const SceneRequest& r) {
  const bool turnsFreely = r.inSpace() && r.snapshot;
  return std::tuple(r.setup, r.snapshot, r.views, r.slice, r.seeds, r.dark, r.picked, r.revolved, r.sizes,
                    r.pixelRatio, steppedPixel(r), turnsFreely ? std::string() : r.hovered,
                    turnsFreely ? Camera() : r.camera);
}

class SceneState {
 public:
  ScenePictures draw(const SceneRequest& request) try {
    takeUp(request);
    ScenePictures pictures{.request = request, .locator = locator_};
    for (std::size_t view = 0; snapshot_ && view < request.views.size(); ++view) {
      const ViewSettings& settings = request.views[view];
      ColouredField& shown = pictures.fields.emplace_back(field(settings.quantity));
      shown.colour(settings.lockedRange.value_or(shown.range), settings.map);
    }
    if (layers_.empty() || contentOf(request) != contentOf(layered_) || (request.fine && !layered_.fine))
      makeLayers(pictures);
    for (std::size_t view = 0; view < layers_.size(); ++view)
      pictures.images.push_back(
          shoot(request, view, snapshot_ ? pictures.fields[view].quantity.name : "mesh"));
    return pictures;
  } catch (const std::bad_alloc&) {
    return {.request = request, .error = "There is not enough memory to draw this mesh."};
  } catch (const std::exception& failure) {
    return {.request = request, .error = failure.what()};
  }

 private:
  void takeUp(const SceneRequest& request) {
    if (request.mesh != mesh_) {
      layers_.clear();
      drawing_ = request.mesh->dimension == 2 ? flatDrawing(*request.mesh)
                                              : solidDrawing(*request.mesh, *request.setup);
      locator_.reset();
      mesh_ = request.mesh;
      box_ = shownBounds(*mesh_);
    }
    if (request.snapshot != snapshot_ || (request.atRest && !atRest_)) fields_.clear();
    atRest_ = request.atRest;
    snapshot_ = request.snapshot;
    // The iterates of a steady solve may be far from its answer.
    if (!snapshot_ || (snapshot_->setup && solvesSteady(*snapshot_->setup))) ranges_.clear();
    if (snapshot_ && !locator_) {
      samples_ = sampleNodes(*mesh_, regionOfInterest(*request.setup, *mesh_));
      locator_ = std::make_shared<const Locator>(*mesh_);
    }
  }

  ColouredField field(Quantity quantity) {
    if (!hasQuantity(*snapshot_, quantity)) quantity = Quantity::Speed;
    if (const auto known = fields_.find(quantity); known != fields_.end()) return known->second;
    ColouredField field{quantity,
                        std::make_shared<const std::vector<double>>(nodalValues(*snapshot_, quantity))};
    field.hasSign = mesh_->dimension < kindOf(quantity).magnitudeFrom;
    field.extremes = extremesOf(*field.values);
    field.range =
        ranges_[quantity].follow(fittedRange(quantity, *field.values, field.extremes, samples_), atRest_);
    return fields_[quantity] = field;
  }

  void makeLayers(const ScenePictures& pictures) {
    const SceneRequest& request = pictures.request;
    std::vector<Layers> layers;
    if (snapshot_) {
      const VelocityField velocity{*snapshot_, *locator_, field(Quantity::Speed).range.high};
      for (std::size_t view = 0; view < request.views.size(); ++view)
        layers.push_back(
            drawing_->flowLayers(request, {view, request.views[view], pictures.fields[view], velocity}));
    } else {
      layers.push_back(drawing_->meshLayers(request));
    }
    layers_ = std::move(layers);
    layered_ = request;
  }

  QImage shoot(const SceneRequest& request, std::size_t view, std::string_view name) {
    // A still picture in space is drawn at twice the size, which smooths the edges of its faces.
    const QSize pixels = request.pixels(view);
    const int samples =
        request.fine && request.inSpace() && std::max(pixels.width(), pixels.height()) <= 2048 ? 2 : 1;
    if (view == windows_.size()) windows_.push_back(RenderWindow::make());
    showLayers(windows_[view]->renderer(), layers_[view], request.camera,
               request.revolved ? revolvedBounds(box_) : box_, request.sizes[view],
               request.pixelRatio * samples);
    QImage image = windows_[view]->draw(std::string(name), pixels * samples, Theme(request.dark).background);
    image = image.scaled(pixels, Qt::IgnoreAspectRatio, Qt::SmoothTransformation);
    image.setDevicePixelRatio(request.pixelRatio);
    return image;
  }

  std::shared_ptr<const Mesh> mesh_;
  Bounds box_;
  std::unique_ptr<MeshDrawing> drawing_;
  std::shared_ptr<const Locator> locator_;
  std::vector<int> samples_;
  bool atRest_ = false;
  std::shared_ptr<const Snapshot> snapshot_;
  std::map<Quantity, ColouredField> fields_;
  std::map<Quantity, SteadyRange> ranges_;
  SceneRequest layered_;
  std::vector<Layers> layers_;  ///< By view, as are the windows.
  std::vector<vtkSmartPointer<RenderWindow>> windows_;
};

}  // namespace

// The map goes with the quantity and not with its values, so that it holds for a whole run.
void ColouredField::colour(Range wanted, std::optional<ColourMap> chosen) {
  range = wanted;
  map = chosen.value_or(quantity == Quantity::Temperature ? ColourMap::Inferno
                        : hasSign                         ? ColourMap::CoolToWarm
                                                          : ColourMap::Viridis);
}

Range ColouredField::mapEnds() const {
  if (map != ColourMap::CoolToWarm || !hasSign) return range;
  const double middle = std::clamp(0.0, range.low, range.high);
  const double reach = std::max(middle - range.low, range.high - middle);
  return {middle - reach, middle + reach};
}

Scene makeScene() {
  return [state = makeForDrawing<SceneState>()](const SceneRequest& request) { return state->draw(request); };
}

}  // namespace savflow
