#include <algorithm>

#include "app/reader/drawing/fluid_choice.hpp"
#include "solver/base/errors.hpp"
#include "solver/base/text.hpp"

namespace savflow::reader {
namespace {

bool mentions(const std::string& name, std::initializer_list<const char*> words) {
  return std::ranges::any_of(
      words, [lower = lowerCase(name)](const char* word) { return lower.find(word) != std::string::npos; });
}

std::vector<int> numbersOf(Part faces) {
  for (int& face : faces) ++face;
  return faces;
}

/// Each layer is read as if it were the whole drawing. The regions inside what it closes are then its own.
std::vector<DrawnLayer> layersOf(const Sketch& sketch, const std::vector<Face>& faces,
                                 const FluidChoice& whole, double size) {
  std::map<std::string, Sketch> apart;
  for (const Curve& curve : sketch.curves) apart[curve.name].curves.push_back(curve);
  for (const Figure& figure : sketch.closed) apart[figure.layer].closed.push_back(figure);
  std::vector<DrawnLayer> layers;
  std::vector<Cover::Area> areas;
  std::vector<std::pair<std::size_t, bool>> owners;  // The layer, and whether this is its fluid.
  for (const auto& [name, own] : apart) {
    const std::vector<Face> ownFaces =
        apart.size() == 1 ? faces : facesOf(own.curves, own.closed, size).faces;
    for (const Face& face : ownFaces) areas.push_back({face.rings});
    const std::size_t first = owners.size();
    owners.resize(areas.size(), {layers.size(), false});
    for (const Part& part : apart.size() == 1 ? whole.parts : chooseFluid(ownFaces, {}).parts)
      for (const int face : part) owners[first + face].second = true;
    if (!ownFaces.empty()) layers.push_back({name});
  }
  const Cover cover(std::move(areas));
  std::vector<Part> fluids(layers.size());
  for (int face = 0; face < std::ssize(faces); ++face)
    for (const int area : cover.at(faces[face].inside)) {
      layers[owners[area].first].enclosed.push_back(face + 1);
      if (owners[area].second) fluids[owners[area].first].push_back(face);
    }
  for (std::size_t k = 0; k < layers.size(); ++k)
    for (const Part& part : partsOf(faces, fluids[k]))
      // What other layers draw wholly inside it, as pillars, stays a hole.
      if (std::ranges::none_of(
              part, [&](int face) { return std::ranges::binary_search(fluids[k], faces[face].holder); }))
        layers[k].parts.push_back(numbersOf(part));
  std::erase_if(layers, [](const DrawnLayer& layer) { return layer.parts.empty(); });
  return layers;
}

std::string strayText(const std::vector<Point>& strays) {
  if (strays.empty()) return {};
  return (strays.size() == 1 ? "A line closes no region, at "
                             : std::to_string(strays.size()) + " lines close no region, one of them at ") +
         pointText(strays[0], 2) + ".";
}

}  // namespace

FlatDrawing findRegions(Sketch sketch) {
  if (sketch.curves.empty())
    throw InputError("The drawing has no lines or curves. " + joined(sketch.warnings, " ") +
                     " Draw the outline of the fluid.");
  const double size = diagonalOf(sketch.curves);
  const auto [faces, strays] = facesOf(sketch.curves, sketch.closed, size);
  if (faces.empty())
    throw InputError("The drawing closes no region. " + strayText(strays) +
                     joined(sketch.warnings, "", [](const std::string& warning) { return ' ' + warning; }) +
                     " Close the outline of the fluid; gaps of up to 0.2 % of its size are closed for you.");
  if (!strays.empty()) sketch.warnings.push_back(strayText(strays) + " Such lines are left out.");

  std::vector<Point> ports;
  for (const Curve& curve : sketch.curves)
    if (mentions(curve.name, {"inlet", "outlet", "inflow", "outflow"})) ports.push_back(curve.points[0]);
  const FluidChoice choice = chooseFluid(faces, ports);
  FlatDrawing drawing{.outermost = numbersOf(choice.outermost),
                      .scattered = choice.scattered,
                      .metres = sketch.metres,
                      .warnings = sketch.warnings,
                      .fluid = numbersOf(choice.parts[0]),
                      .layers = layersOf(sketch, faces, choice, size)};
  // A layer's name says more than any shape.
  for (const DrawnLayer& layer : drawing.layers)
    if (mentions(layer.name, {"channel", "fluid", "kanal", "canal"}) && !mentions(layer.name, {"wall"})) {
      if (std::ranges::find_first_of(drawing.fluid, layer.parts[0]) == drawing.fluid.end())
        drawing.fluid = layer.parts[0];
      drawing.scattered = false;
      break;
    }
  drawing.regions = curvedRegions(faces, sketch.curves, size);
  for (DrawnRegion& region : drawing.regions)
    for (Path& loop : region.loops)
      for (Curve& curve : loop)
        if (sketch.unnamed.contains(curve.name)) curve.name.clear();
  return drawing;
}

}  // namespace savflow::reader
