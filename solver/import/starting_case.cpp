#include "solver/import/starting_case.hpp"

#include <algorithm>
#include <cmath>

#include "solver/base/encoding.hpp"
#include "solver/base/text.hpp"
#include "solver/case/queries.hpp"
#include "solver/formats/scanner.hpp"
#include "solver/shapes/domain_sides.hpp"

namespace savflow {
namespace {

namespace fs = std::filesystem;

double rounded(double value, int digits) {
  return toNumber(roundedText(value, digits)).value_or(1);
}

Boundary inflow() {
  return {.type = BoundaryType::Velocity, .profile = Profile::Uniform, .speed = 1};
}

// An inlet that bends, as around a far field, stands for a free stream and not for a flow along its normals.
Boundary inflowThrough(const NamedMeasure& inlet, int dimension) {
  // The length of the mean normal. A closed inlet has no direction for a stream.
  constexpr double flat = 0.95, closed = 0.01;
  const double flatness = norm(inlet.facing);
  if (flatness > flat || flatness < closed) return inflow();
  Boundary stream{.type = BoundaryType::Velocity};
  for (int axis = 0; axis < dimension; ++axis)
    stream.value.push_back(roundedText(std::round(-1e4 * inlet.facing[axis] / flatness) / 1e4 + 0.0));
  return stream;
}

std::optional<Boundary> guessBoundary(const NamedMeasure& boundary, int dimension) {
  const std::string lower = lowerCase(boundary.name);
  const auto has = [&](const char* part) { return lower.find(part) != std::string::npos; };
  if (has("wall") || has("noslip") || has("no_slip") || has("no-slip") || has("no slip")) return std::nullopt;
  if (has("inlet") || has("inflow") || has("entry") || lower == "in")
    return inflowThrough(boundary, dimension);
  if (has("outlet") || has("outflow") || has("exit") || lower == "out")
    return Boundary{.type = BoundaryType::Outflow};
  if (has("symm") || has("slip") || lower == "sym" || lower == "frontandback" || lower == "empty")
    return Boundary{.type = BoundaryType::Slip};
  return std::nullopt;
}

/// "left", or one of the further pieces of that side: "left2", ...
bool isPieceOf(std::string_view side, std::string_view name) {
  return name.starts_with(side) &&
         name.find_first_not_of("0123456789", side.size()) == std::string_view::npos;
}

// The faces of a surface take the names that the file has for them. Failing those, a vessel's largest end is
// its inlet.
void nameFaces(Case& setup, Description& description) {
  const auto isEnd = [](const NamedMeasure& face) { return face.name.starts_with("end"); };
  const auto ends = std::ranges::count_if(description.boundaries, isEnd);
  int end = 0;
  for (NamedMeasure& face : description.boundaries) {
    std::string name = face.label;
    if (isEnd(face) && ends > 1)
      name = ++end == 1 ? "inlet" : ends == 2 ? "outlet" : "outlet" + std::to_string(end - 1);
    else if (name.empty() && ends > 1 && std::ssize(description.boundaries) == ends + 1)
      name = "wall";
    if (name.empty()) continue;
    setup.mesh.names[face.name] = name;
    face.name = name;
  }
}

void guessBoundaries(Case& setup, const Description& description) {
  for (const NamedMeasure& boundary : description.boundaries)
    if (const auto guess = guessBoundary(boundary, description.dimension))
      setup.boundaries[boundary.name] = *guess;
  if (setup.boundaries.empty() && description.periodic.empty()) {
    for (const NamedMeasure& boundary : description.boundaries) {
      if (isPieceOf("left", boundary.name)) setup.boundaries[boundary.name] = inflow();
      if (isPieceOf("right", boundary.name)) setup.boundaries[boundary.name].type = BoundaryType::Outflow;
    }
    if (!setup.boundaries.contains("left")) setup.boundaries.clear();
  }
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
}

/// A case that names no boundary after a layer would be taken for an old one (flat_files.cpp).
void listLayersWalls(Case& setup, const Description& description) {
  const auto byPlace = boundaryNames(*description.drawing, setup.geometry.domain->regions, false);
  for (const NamedMeasure& boundary : description.boundaries)
    if (!byPlace.contains(boundary.name)) setup.boundaries.try_emplace(boundary.name);
}

/// Walls that close around an obstacle in a flow along +x, the direction in which drag is taken.
std::vector<NamedMeasure> obstacles(const Case& setup, const Description& description) {
  // Within 25 degrees of x. A wall that spans more of the domain is its side.
  constexpr double alignedCosine = 0.9, mostOfDomain = 0.9;
  constexpr std::size_t most = 8;  // More are a porous medium.
  const auto blowsAlongX = [&](const NamedMeasure& boundary) {
    return boundaryOf(setup, boundary.name).type == BoundaryType::Velocity &&
           -boundary.facing[0] > alignedCosine * norm(boundary.facing);
  };
  if (std::ranges::none_of(description.boundaries, blowsAlongX)) return {};
  const Point room = mostOfDomain * description.bounds.sides();
  std::vector<NamedMeasure> found;
  for (const NamedMeasure& wall : description.boundaries)
    if (boundaryOf(setup, wall.name).type == BoundaryType::Wall && norm(wall.facing) < 1e-6 &&
        wall.extent[0] < room[0] && wall.extent[1] < room[1] && wall.extent[1] > 0)
      found.push_back(wall);
  return found.size() <= most ? found : std::vector<NamedMeasure>();
}

/// Returns the size of the first obstacle, or else the width that the flow passes through.
double addForces(Case& setup, const Description& description, double scale) {
  const std::vector<NamedMeasure> bodies = obstacles(setup, description);
  for (const NamedMeasure& body : bodies) {
    const Point size = scale * body.extent;
    ForceMonitor& force = setup.forces.emplace_back(ForceMonitor{body.name});
    if (description.dimension == 3)
      force.area = rounded(size[1] * size[2], 6);
    else
      force.length =
          rounded(size[0] > 2 * size[1] ? size[0] : size[1], 6);  // A slender body goes by its chord.
  }
  if (!bodies.empty()) return scale * std::max(bodies.front().extent[0], bodies.front().extent[1]);
  double surface = 0;
  for (const NamedMeasure& boundary : description.boundaries) surface += boundary.measure;
  return scale * 2 * (description.dimension - 1) * description.measure / surface;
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

bool isCalledLikeWall(const std::string& name) {
  return std::ranges::any_of(
      std::array{"wall", "baffle", "plate", "blade", "vane", "flap"},
      [lower = lowerCase(name)](const char* word) { return lower.find(word) != std::string::npos; });
}

Shape shapeOfFile(const fs::path& file, const Description& description, double scale) {
  Shape shape{.kind = description.drawing ? ShapeKind::Drawing : ShapeKind::File,
              .file = fs::absolute(file),
              .scale = scale};
  if (description.drawing) shape.regions = regionNumbers(description.region);
  return shape;
}

Case startingCase(const fs::path& file, const Description& description, const ImportChoices& choices) {
  Case setup{.title = decodeText(file.stem().string())};
  const fs::path path = fs::absolute(file);
  const double extent = choices.scale * description.bounds.longestSide();
  const Shape solid = shapeOfFile(file, description, choices.scale);
  const bool isShape = description.kind == FileKind::Solid || description.kind == FileKind::Drawing;
  const bool scattered = description.drawing && description.drawing->scattered &&
                         solid.regions.size() == description.regions.size();
  double length = extent, reynolds = 20;
  if (description.kind == FileKind::Airfoil) {
    const Shape airfoil{.name = "airfoil", .kind = ShapeKind::Airfoil, .angle = 5, .chord = 1, .file = path};
    addWindTunnel(setup, airfoil, {{-0.25, 0, 0}, {0.75, 0, 0}}, length = 1);
    reynolds = 500;
  } else if (isShape && (choices.solidIsBody || scattered)) {
    Shape body = solid;
    body.name = "body";
    addWindTunnel(setup, body,
                  {choices.scale * description.bounds.min, choices.scale * description.bounds.max}, length);
  } else {
    if (isShape)
      setup.geometry.domain = solid;
    else
      setup.mesh = {
          .file = path, .scale = choices.scale, .region = choices.region, .flatten = choices.flatten};
    Description named = description;
    if (description.kind == FileKind::Solid) nameFaces(setup, named);
    guessBoundaries(setup, named);
    if (description.drawing && description.drawing->isSvg) listLayersWalls(setup, named);
    // A flow has developed by the time that it reaches a part of a vessel.
    for (auto& entry : setup.boundaries)
      if (setup.mesh.names.contains("end1") && entry.second.profile == Profile::Uniform)
        entry.second.profile = Profile::Parabolic;
    length = addForces(setup, named, choices.scale);
    for (const std::string& group : description.innerGroups)
      if (choices.thinWalls ? std::ranges::count(*choices.thinWalls, group) > 0 : isCalledLikeWall(group)) {
        setup.boundaries[group] = {};
        ForceMonitor& force = setup.forces.emplace_back(ForceMonitor{group});
        (description.dimension == 2 ? force.length : force.area) =
            rounded(std::pow(length, description.dimension - 1), 2);
      }
  }
  setup.fluid.viscosity = rounded(length / reynolds, 2);
  setup.time.end = rounded(std::max(10 * length, description.kind == FileKind::Airfoil ? 0 : 2 * extent), 2);
  return setup;
}

}  // namespace savflow
