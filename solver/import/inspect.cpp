#include "solver/import/inspect.hpp"

#include <algorithm>

#include "solver/base/text.hpp"
#include "solver/formats/readers.hpp"
#include "solver/import/mesh_file.hpp"
#include "solver/mesh/polyline.hpp"
#include "solver/shapes/airfoil_section.hpp"
#include "solver/shapes/solid_file.hpp"

namespace savflow {
namespace {

namespace fs = std::filesystem;

Description describeMeshFile(const MeshSettings& settings, const Progress& progress, Consent consent) {
  const FinishedMesh finished = readMesh(settings, progress, consent);
  Description description = describe(finished.mesh);
  for (const auto& [name, size] : finished.regions) description.regions.push_back({name, size});
  description.region = finished.region;
  description.periodic = finished.periodic;
  description.unit = finished.unit;
  description.oneCellThick = finished.oneCellThick;
  return description;
}

Description describeSolidFile(const SolidInfo& solid) {
  Description description{.dimension = 3,
                          .measure = solid.volume,
                          .bounds = solid.bounds,
                          .unit = solid.unit,
                          .warnings = solid.warnings};
  for (std::size_t face = 0; face < solid.faceAreas.size(); ++face)
    description.boundaries.push_back({faceName(face), solid.faceAreas[face]});
  return description;
}

Description describeAirfoil(const std::vector<Point>& points) {
  Description description{.measure = signedArea(points),
                          .bounds = bounds(points),
                          .boundaries = {{"airfoil", perimeter(points)}}};
  const double gap =
      norm(points.front() - points.back()) / (description.bounds.max[0] - description.bounds.min[0]);
  if (gap > 1e-7)
    description.warnings.push_back(
        "The trailing edge is open by " + roundedText(100 * gap, 2) + " % of the chord. " +
        (gap > widestClosedGap ? "It is meshed as a blunt edge." : "It is closed for meshing."));
  return description;
}

// Programs write their default unit whatever the numbers mean.
void doubtUnit(Description& description) {
  const auto* unit = std::ranges::find(lengthUnits, description.unit, &LengthUnit::name);
  if (unit == lengthUnits.end()) return;
  const double extent = description.bounds.longestSide();
  const std::string size = "The file declares " + description.unit + ", which makes it " +
                           roundedText(extent) + " " + description.unit + " long. ";
  const std::string advice =
      "Check the unit: savflow takes the file's numbers as they stand, times the scale.";
  if (unit->metres < 1 && extent * unit->metres < 2e-3 && extent < 2)
    description.warnings.push_back(size + "They may well be metres. " + advice);
  else if (unit->metres >= 1 && extent * unit->metres > 100)
    description.warnings.push_back(size + "They may well be millimetres. " + advice);
  else if (unit->metres != 1)
    description.warnings.push_back(size + advice);
}

}  // namespace

FileKind fileKind(const fs::path& file) {
  const bool calledCase = lowerCase(file.extension().string()) == ".toml";
  try {
    const FileKind kind = kindOf(readInputFile(file).format);
    return calledCase && (kind == FileKind::Airfoil || kind == FileKind::GeoScript) ? FileKind::Case : kind;
  } catch (const InputError&) {
    if (calledCase) return FileKind::Case;  // The case reader will say more of what is wrong.
    throw;
  }
}

Description describe(const Mesh& mesh) {
  Description description{.dimension = mesh.dimension,
                          .cells = mesh.cellCount(),
                          .measure = measure(mesh),
                          .bounds = bounds(mesh),
                          .warnings = mesh.warnings};
  for (const Patch& patch : mesh.patches) {
    const double size = measure(mesh, patch);
    description.boundaries.push_back(
        {patch.name, size, (1 / size) * patchNormal(mesh, patch), bounds(mesh, patch).sides()});
  }
  return description;
}

Description describeFile(const fs::path& file, const MeshSettings& settings, const Progress& progress,
                         Consent consent) {
  const FileFormat format = readInputFile(file).format;
  Description description;
  if (kindOf(format) == FileKind::Solid)
    description = describeSolidFile(describeSolid(file, progress));
  else if (kindOf(format) == FileKind::Airfoil)
    description =
        describeAirfoil(namingFile(file, [&] { return readAirfoilPoints(readInputFile(file).content); }));
  else
    description = describeMeshFile({.file = file, .region = settings.region, .flatten = settings.flatten},
                                   progress, consent);
  description.kind = kindOf(format);
  description.format = formatName(format);
  doubtUnit(description);
  return description;
}

}  // namespace savflow
