#include "solver/shapes/flat_files.hpp"

#include <algorithm>
#include <numeric>

#include "solver/base/errors.hpp"
#include "solver/shapes/flat_drawing.hpp"

namespace savflow {
namespace {

/// Cases of formats 1 and 2 know the boundaries of an SVG by their places only, and have to keep working.
bool goesByPlaces(const Case& setup, const FlatDrawing& drawing, const Shape& domain) {
  if (!drawing.isSvg) return false;
  const std::set<std::string> byLayer = boundaryNames(drawing, domain.regions, true),
                              byPlace = boundaryNames(drawing, domain.regions, false);
  std::vector<std::string> used;
  for (const auto& entry : setup.boundaries) used.push_back(entry.first);
  for (const auto& entry : setup.mesh.names) used.push_back(entry.first);
  for (const ForceMonitor& force : setup.forces) used.push_back(force.boundary);
  return byLayer != byPlace &&
         std::ranges::any_of(used, [&](const std::string& name) { return byPlace.contains(name); }) &&
         std::ranges::none_of(used, [&](const std::string& name) {
           return byLayer.contains(name) && !byPlace.contains(name);
         });
}

void settleDomain(Shape& domain, const FlatDrawing& drawing, const Case& setup,
                  std::vector<std::string>& warnings) {
  if (domain.regions.empty()) {
    const std::string& name = domain.layer.empty() ? setup.mesh.region : domain.layer;
    domain.regions = domain.layer.empty() ? regionsNamed(drawing, name) : layerNamed(drawing, name).parts[0];
    if (const std::string notice = choiceNotice(drawing, name); !notice.empty())
      warnings.push_back(notice);
    else if (name.empty() && drawing.regions.size() > 1)
      warnings.emplace_back(
          "The drawing has several regions, and the outermost are taken as the fluid. You can choose "
          "(geometry.domain.regions).");
  }
  domain.layersName = !goesByPlaces(setup, drawing, domain);
  if (!domain.layersName)
    warnings.emplace_back(
        "The case calls the drawing's boundaries by their places, so the names of its layers are not used.");
}

}  // namespace

Geometry withFlatFiles(const Case& setup, std::vector<std::string>& warnings, const Progress& progress) {
  Geometry geometry = setup.geometry;
  const auto settle = [&](Shape& shape, const std::string& key) {
    if (!shape.layer.empty() && !shape.regions.empty())
      throw InputError(key + " has both regions and a layer. Remove one of them.", key + ".layer");
    try {
      if (shape.kind == ShapeKind::File && (!shape.layer.empty() || isFlatDrawing(shape.file, progress)))
        shape.kind = ShapeKind::Drawing;
      if (shape.kind != ShapeKind::Drawing) return;
      const auto drawing = readDrawing(shape.file, progress);
      for (const std::string& warning : drawing->warnings)
        if (std::ranges::count(warnings, warning) == 0) warnings.push_back(warning);
      if (&shape == &*geometry.domain) return settleDomain(shape, *drawing, setup, warnings);
      if (!shape.layer.empty()) {
        const DrawnLayer& layer = layerNamed(*drawing, shape.layer);
        if (shape.role == ShapeRole::Fluid)
          for (const std::vector<int>& part : layer.parts)
            shape.regions.insert(shape.regions.end(), part.begin(), part.end());
        else
          shape.regions = layer.enclosed;
      } else if (shape.regions.empty()) {
        shape.regions.resize(drawing->regions.size());
        std::iota(shape.regions.begin(), shape.regions.end(), 1);
      }
    } catch (const InputError& error) {
      throw InputError(error.what(), key + ".file");
    }
  };
  if (!geometry.domain)
    throw InputError("The case has no domain. Draw one, or give mesh.file.", "geometry.domain");
  settle(*geometry.domain, "geometry.domain");
  for (std::size_t k = 0; k < geometry.bodies.size(); ++k)
    settle(geometry.bodies[k], "geometry.body." + std::to_string(k));
  return geometry;
}

}  // namespace savflow
