#include "ui/render/scene.hpp"

#include <algorithm>

#include "solver/case/queries.hpp"
#include "ui/render/flow_lines.hpp"
#include "ui/render/mesh_figures.hpp"

namespace savflow {

void ColouredField::colour(Range wanted, std::optional<ColourMap> chosen) {
  range = wanted;
  map = chosen.value_or(quantity == Quantity::Temperature ? ColourMap::Inferno
                        : range.low < 0 && range.high > 0 ? ColourMap::CoolToWarm
                                                          : ColourMap::Viridis);
}

Range ColouredField::mapEnds() const {
  if (map != ColourMap::CoolToWarm || range.low >= 0 || range.high <= 0) return range;
  const double reach = std::max(-range.low, range.high);
  return {-reach, reach};
}

double ColouredField::shade(double value) const {
  const auto [low, high] = mapEnds();
  return (value - low) / (high - low);
}

std::shared_ptr<const std::vector<float>> ColouredField::shades(const std::vector<double>& samples) const {
  std::vector<float> places;
  places.reserve(samples.size());
  for (const double sample : samples)
    places.push_back(std::isnan(sample) ? 0 : static_cast<float>(std::clamp(shade(sample), -100.0, 100.0)));
  return std::make_shared<const std::vector<float>>(std::move(places));
}

void Scene::takeUp(const SceneRequest& request) {
  if (std::exchange(revolved_, request.revolved) != request.revolved || request.mesh != mesh_) {
    drawing_ = revolved_                      ? revolvedDrawing(*request.mesh)
               : request.mesh->dimension == 2 ? flatDrawing(*request.mesh)
                                              : solidDrawing(*request.mesh);
    locator_.reset();
    mesh_ = request.mesh;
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

ColouredField Scene::field(Quantity quantity) {
  if (!hasQuantity(*snapshot_, quantity)) quantity = Quantity::Speed;
  if (const auto known = fields_.find(quantity); known != fields_.end()) return known->second;
  ColouredField field{quantity,
                      std::make_shared<const std::vector<double>>(nodalValues(*snapshot_, quantity))};
  field.extremes = extremesOf(*field.values);
  field.range =
      ranges_[quantity].follow(fittedRange(quantity, *field.values, field.extremes, samples_), atRest_);
  return fields_[quantity] = field;
}

ScenePictures Scene::draw(const SceneRequest& request, const RendererSource& renderer) {
  ScenePictures pictures{request};
  try {
    takeUp(request);
    pictures.locator = locator_;
    std::optional<VelocityField> velocity;
    if (snapshot_) {
      velocity.emplace(VelocityField{*snapshot_, *locator_, field(Quantity::Speed).range.high});
      for (const ViewSettings& view : request.views) {
        pictures.fields.push_back(field(view.quantity));
        pictures.fields.back().colour(view.lockedRange.value_or(pictures.fields.back().range), view.map);
      }
    }
    pictures.images = drawing_->draw(request, pictures.fields, velocity ? &*velocity : nullptr, renderer);
  } catch (const std::bad_alloc&) {
    pictures.error = "There is not enough memory to draw this mesh.";
  } catch (const std::exception& failure) {
    pictures.error = failure.what();
  }
  return pictures;
}

}  // namespace savflow
