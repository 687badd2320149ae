#include "ui/render/scene.hpp"

#include <algorithm>

#include "solver/case/queries.hpp"
#include "ui/render/flow_lines.hpp"

namespace savflow {

std::shared_ptr<const std::vector<float>> ColouredField::shades(std::vector<float> samples) const {
  const double perUnit = 1 / (range.high - range.low);
  for (float& sample : samples) {
    const double shade = (sample - range.low) * perUnit;
    sample = std::isnan(shade) ? 0 : static_cast<float>(std::clamp(shade, -100.0, 100.0));
  }
  return std::make_shared<const std::vector<float>>(std::move(samples));
}

void Scene::takeUp(const SceneRequest& request) {
  if (request.mesh != mesh_) {
    drawing_ = request.mesh->dimension == 2 ? flatDrawing(*request.mesh) : solidDrawing(*request.mesh);
    locator_.reset();
    mesh_ = request.mesh;
  }
  if (request.snapshot != snapshot_) fields_.clear();
  snapshot_ = request.snapshot;
  // The iterates of a steady solve may be far from its answer.
  if (!snapshot_ || (snapshot_->setup && solvesSteady(*snapshot_->setup))) limits_.clear();
  if (snapshot_ && !locator_) {
    shares_ = nodeShares(*mesh_);
    locator_ = std::make_shared<const Locator>(*mesh_);
  }
}

ColouredField Scene::field(Quantity quantity) {
  if (!hasQuantity(*snapshot_, quantity)) quantity = Quantity::Speed;
  if (const auto known = fields_.find(quantity); known != fields_.end()) return known->second;
  ColouredField field{quantity,
                      std::make_shared<const std::vector<double>>(nodalValues(*snapshot_, quantity)),
                      colourMapOf(quantity, mesh_->dimension)};
  const auto [least, most] = std::minmax_element(field.values->begin(), field.values->end());
  field.extremes = {*least, *most};
  const double level = quantity == Quantity::Pressure ? levelOf(field.extremes) : 0;
  std::vector<double> excess;
  if (level != 0)
    for (const double value : *field.values) excess.push_back(value - level);
  const double limit =
      limits_[quantity].follow(colourLimit(quantity, level != 0 ? excess : *field.values, shares_));
  field.range = {field.map == ColourMap::Diverging ? level - limit : 0, level + limit};
  return fields_[quantity] = field;
}

ScenePictures Scene::draw(const SceneRequest& request, const RendererSource& renderer) {
  ScenePictures pictures{request};
  try {
    takeUp(request);
    std::optional<VelocityField> velocity;
    if (snapshot_) {
      velocity.emplace(VelocityField{*snapshot_, *locator_, field(Quantity::Speed).range.high});
      for (const ViewSettings& view : request.views) {
        pictures.fields.push_back(field(view.quantity));
        if (view.lockedRange) pictures.fields.back().range = *view.lockedRange;
      }
    }
    pictures.locator = locator_;
    pictures.images = drawing_->draw(request, pictures.fields, velocity ? &*velocity : nullptr, renderer);
  } catch (const std::bad_alloc&) {
    pictures.error = "There is not enough memory to draw this mesh.";
  } catch (const std::exception& failure) {
    pictures.error = failure.what();
  }
  return pictures;
}

}  // namespace savflow
