#include "app/mesher/cad.hpp"

#include <algorithm>
#include <cmath>

#include "solver/base/files.hpp"
#include "solver/formats/cad_units.hpp"
#include "solver/formats/units.hpp"

namespace savflow::mesher {
namespace {

namespace model = gmsh::model;
namespace occ = gmsh::model::occ;

// In a closed shell every edge has a face on either side, be it the same face.
void checkClosed(const Entities& volumes) {
  for (const auto& volume : volumes) {
    Entities edges;
    model::getBoundary(rimOf({volume}), edges, false, false);
    for (const auto& edge : edges)
      if (std::ranges::count(edges, edge) == 1 &&
          Mass(edge).measure > 1e-6 * std::cbrt(std::abs(Mass(volume).measure)))
        throw InputError(
            "The file's faces do not close up into a solid. Sew them in your CAD program, and export a solid "
            "body.");
  }
}

// OpenCASCADE's own box holds a spline's control points, which can lie far outside it.
Bounds sampledBounds() {
  constexpr int steps = 32;
  std::vector<Point> extremes;
  for (const int dimension : {1, 2}) {
    Entities entities;
    model::getEntities(entities, dimension);
    for (const auto& entity : entities) {
      std::vector<double> low, high, at;
      model::getParametrizationBounds(dimension, entity.second, low, high);
      for (int k = 0; k < (dimension == 1 ? 1 : steps + 1) * (steps + 1); ++k) {
        const std::array step{k % (steps + 1), k / (steps + 1)};
        std::vector<double> parameters(dimension);
        for (int d = 0; d < dimension; ++d) parameters[d] = std::lerp(low[d], high[d], 1.0 * step[d] / steps);
        model::getValue(dimension, entity.second, parameters, at);
        const Point point{at[0], at[1], at[2]};
        if (extremes.empty()) extremes = {point, point};
        if (bounds(extremes).distance(point) == 0 ||
            model::isInside(dimension, entity.second, parameters) == 0)
          continue;
        const Bounds box = bounds(std::array{extremes[0], extremes[1], point});
        extremes = {box.min, box.max};
      }
    }
  }
  return bounds(extremes);
}

}  // namespace

// Gmsh gets a lone copy, under the name of its format, and is never left to guess what a file is.
Entities addCad(const Shape& shape) {
  const InputFile file = readInputFile(shape.file);
  const std::string format = file.format == FileFormat::Step   ? "step"
                             : file.format == FileFormat::Iges ? "iges"
                                                               : "brep";
  replaceFile("solid." + format, file.content, false);
  // OpenCASCADE turns a declared unit into millimetres, but a case scales the file's own numbers.
  const auto* unit = std::ranges::find(lengthUnits, declaredUnit(file), &LengthUnit::name);
  gmsh::option::setNumber("Geometry.OCCScaling",
                          shape.scale * (unit != lengthUnits.end() ? 1e-3 / unit->metres : 1));
  Entities imported;
  occ::importShapes("solid." + format, imported, true, format);
  gmsh::option::setNumber("Geometry.OCCScaling", 1);
  if (const Entities faces = ofDimension(imported, 2); !faces.empty() && ofDimension(imported, 3).empty()) {
    // IGES files, and some others, hold loose faces.
    std::vector<int> tags;
    for (const auto& face : faces) tags.push_back(face.second);
    imported = {{3, occ::addVolume({occ::addSurfaceLoop(tags, -1, true)})}};
    occ::remove(faces, true);
  }
  Entities volumes = ofDimension(imported, 3);
  if (volumes.empty())
    throw InputError("The file holds no solid. Export a solid body, not curves or an empty part.");
  occ::translate(volumes, shape.center[0], shape.center[1], shape.center[2]);
  return volumes;
}

SolidInfo describeCad(const Shape& shape) {
  const Entities volumes = addCad(shape);
  occ::synchronize();
  checkClosed(volumes);
  SolidInfo solid;
  for (const auto& volume : volumes) solid.volume += std::abs(Mass(volume).measure);
  for (const auto& face : rimOf(volumes)) solid.faceAreas.push_back(Mass(face).measure);
  if (volumes.size() > 1)
    solid.warnings.push_back("The file holds " + std::to_string(volumes.size()) +
                             " solids. They are taken together.");
  solid.bounds = sampledBounds();
  return solid;
}

}  // namespace savflow::mesher
