#include "solver/mesh/inspect.hpp"

#include <algorithm>

#include "solver/base/text.hpp"
#include "solver/mesh/formats/readers.hpp"
#include "solver/mesh/formats/scanner.hpp"
#include "solver/mesh/mesh_file.hpp"
#include "solver/mesh/outline.hpp"
#include "solver/mesh/solid_file.hpp"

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
  const double extent = std::ranges::max(description.bounds.max - description.bounds.min);
  const std::string size = "The file declares " + description.unit + ", which makes it " +
                           roundedText(extent) + " " + description.unit + " long. ";
  const std::string advice = "Check the unit: only the case's scale converts the numbers.";
  if (unit->metres < 1 && extent * unit->metres < 2e-3 && extent < 2)
    description.warnings.push_back(size + "They may well be metres. " + advice);
  else if (unit->metres >= 1 && extent * unit->metres > 100)
    description.warnings.push_back(size + "They may well be millimetres. " + advice);
  else if (unit->metres != 1)
    description.warnings.push_back(size + advice);
}

Boundary inflow() {
  return {.type = BoundaryType::Velocity, .profile = Profile::Uniform, .speed = 1};
}

std::optional<Boundary> guessBoundary(const std::string& name) {
  const std::string lower = lowerCase(name);
  const auto has = [&](const char* part) { return lower.find(part) != std::string::npos; };
  if (has("wall") || has("noslip") || has("no_slip") || has("no-slip") || has("no slip")) return std::nullopt;
  if (has("inlet") || has("inflow") || has("entry") || lower == "in") return inflow();
  if (has("outlet") || has("outflow") || has("exit") || lower == "out")
    return Boundary{.type = BoundaryType::Outflow};
  if (has("symm") || has("slip") || lower == "sym") return Boundary{.type = BoundaryType::Slip};
  return std::nullopt;
}

// Returns the width that the flow passes through.
double guessBoundaries(Case& setup, const Description& description) {
  for (const NamedMeasure& boundary : description.boundaries)
    if (const auto guess = guessBoundary(boundary.name)) setup.boundaries[boundary.name] = *guess;
  const auto has = [&](const char* name) {
    return std::ranges::count(description.boundaries, name, &NamedMeasure::name) > 0;
  };
  if (setup.boundaries.empty() && description.periodic.empty() && has("left") && has("right"))
    setup.boundaries = {{"left", inflow()}, {"right", {.type = BoundaryType::Outflow}}};
  for (const auto& [first, second] : description.periodic) {
    setup.boundaries.erase(second);
    setup.boundaries[first] = {.type = BoundaryType::Periodic, .partner = second};
  }
  const auto isOfType = [](BoundaryType type) {
    return [type](const auto& entry) { return entry.second.type == type; };
  };
  if (std::ranges::none_of(setup.boundaries, isOfType(BoundaryType::Outflow))) {
    std::erase_if(setup.boundaries, isOfType(BoundaryType::Velocity));  // It would have no way out.
  }
  double surface = 0;
  for (const NamedMeasure& boundary : description.boundaries) surface += boundary.measure;
  return 2 * (description.dimension - 1) * description.measure / surface;
}

// A box around a body of this extent, with room for a wake.
void addWindTunnel(Case& setup, const Shape& body, const Bounds& box, double length) {
  const bool solid = dimension(body) == 3;
  const double margin = (solid ? 1.5 : 2) * length, depth = solid ? margin : 0;
  setup.geometry.domain = {.kind = solid ? ShapeKind::Box : ShapeKind::Rectangle,
                           .min = box.min - Point{margin, margin, depth},
                           .max = box.max + Point{2.5 * margin, margin, depth}};
  setup.geometry.bodies = {body};
  for (const Side& side : domainSides(setup.geometry)) setup.boundaries[side.name].type = BoundaryType::Slip;
  setup.boundaries["left"] = inflow();
  setup.boundaries["right"].type = BoundaryType::Outflow;
  ForceMonitor& force = setup.forces.emplace_back(ForceMonitor{body.name});
  if (solid)
    force.area = (box.max[1] - box.min[1]) * (box.max[2] - box.min[2]);
  else
    force.length = length;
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
  for (const Patch& patch : mesh.patches)
    description.boundaries.push_back({patch.name, measure(mesh, patch)});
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

Case startingCase(const fs::path& file, const Description& description, const ImportChoices& choices) {
  Case setup{.title = decodeText(file.stem().string())};
  const fs::path path = fs::absolute(file);
  const double extent = choices.scale * std::ranges::max(description.bounds.max - description.bounds.min);
  const Shape solid{.kind = ShapeKind::File, .file = path, .scale = choices.scale};
  double length = extent, reynolds = 20;
  if (description.kind == FileKind::Airfoil) {
    const Shape airfoil{.name = "airfoil", .kind = ShapeKind::Airfoil, .angle = 5, .chord = 1, .file = path};
    addWindTunnel(setup, airfoil, {{-0.25, 0, 0}, {0.75, 0, 0}}, length = 1);
    reynolds = 500;
  } else if (description.kind == FileKind::Solid && choices.solidIsBody) {
    Shape body = solid;
    body.name = "body";
    addWindTunnel(setup, body,
                  {choices.scale * description.bounds.min, choices.scale * description.bounds.max}, length);
  } else {
    if (description.kind == FileKind::Solid)
      setup.geometry.domain = solid;
    else
      setup.mesh = {
          .file = path, .scale = choices.scale, .region = choices.region, .flatten = choices.flatten};
    length = choices.scale * guessBoundaries(setup, description);
  }
  const auto twoDigits = [](double value) { return toNumber(roundedText(value, 2)).value_or(1); };
  setup.fluid.viscosity = twoDigits(length / reynolds);
  setup.time.end = twoDigits(std::max(10 * length, description.kind == FileKind::Airfoil ? 0 : 2 * extent));
  return setup;
}

}  // namespace savflow
