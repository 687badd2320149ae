#include "ui/render/drawing.hpp"

#include "ui/render/cuts.hpp"

namespace savflow {
namespace {

/// `colourOf` takes a place on the map, from 0 to 1.
template <class Colour>
vtkSmartPointer<vtkLookupTable> lookupTable(const ColouredField& field, const Colour& colourOf) {
  constexpr int size = 1022;  // VTK adds two to its texture.
  auto table = vtkSmartPointer<vtkLookupTable>::New();
  table->SetNumberOfTableValues(size);
  for (int i = 0; i < size; ++i) {
    const QColor colour = colourOf((i + 0.5) / size);
    table->SetTableValue(i, colour.redF(), colour.greenF(), colour.blueF(), colour.alphaF());
  }
  table->SetTableRange(field.mapEnds().low, field.mapEnds().high);
  table->SetNanColor(0.5, 0.5, 0.5, 1);
  return table;
}

}  // namespace

double steppedPixel(const SceneRequest& request) {
  return std::exp2(std::round(-2 * std::log2(request.camera.pixelsPerUnit(request.sizes.front()))) / 2);
}

const Tessellation& DividedSurface::onScreen(const SceneRequest& request, const ColouredField* field) {
  // In software a frame costs by the triangle. On each of many cells a quadratic field is nearly linear, and
  // a linear one needs pieces only for the cells' curves. Lengths are in pixels.
  constexpr double fewCells = 8000, manyCells = 24000;
  const double crowding = std::clamp(
      (static_cast<double>(surface.triangles.size()) - fewCells) / (manyCells - fewCells), 0.0, 1.0);
  const bool quadratic = field && !kindOf(field->quantity).linear;
  const double length = quadratic ? std::lerp(4, 12, crowding) : 12, grain = crowding * (quadratic ? 2 : 4);
  // In space all of the mesh is drawn, so the closest views get no more triangles.
  const double least = request.inSpace() ? bounds(*request.mesh).diagonal() / 2000 : 0;
  const double pixel =
      std::max(steppedPixel(request), least) / (request.fine ? std::max(3.0, 1.5 * request.pixelRatio) : 1);
  if (kept.size() > 4) kept.clear();  // Those are for linear and quadratic fields, moving and still.
  const Division division{length * pixel, grain * pixel};
  return kept.try_emplace(division.length + division.grain, *request.mesh, surface, division).first->second;
}

Layer colouredLayer(PolyData shape, const ColouredField& field) {
  return {.shape = std::move(shape),
          .colours = lookupTable(field, [&](double shade) { return mapColour(field.map, shade); })};
}

Layers fieldLayers(const Tessellation& surface, const FlowView& view, double pixel, bool frontOnly) {
  const ColouredField& field = view.field;
  Layers layers{colouredLayer(surface.carrying(*field.values), field)};
  layers[0].frontOnly = frontOnly;
  if (!view.settings.contours) return layers;
  // None lies at zero or at the ends of the range, where a flat field would show its noise.
  constexpr int count = 20;
  const Range span = field.range.low < 0 && field.range.high > 0 ? field.mapEnds() : field.range;
  std::vector<double> levels(count);
  for (int k = 0; k < count; ++k) levels[k] = std::lerp(span.low, span.high, (k + 0.5) / count);
  layers.push_back({.shape = contourLines(layers[0].shape, levels, 2 * pixel),
                    .colours = lookupTable(field, [&](double shade) {
                      const int grey = qGray(mapColour(field.map, shade).rgb()) < 77 ? 230 : 13;
                      return QColor(grey, grey, grey, 153);
                    })});
  return layers;
}

}  // namespace savflow
