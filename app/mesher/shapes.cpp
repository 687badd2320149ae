#include "app/mesher/shapes.hpp"

#include <algorithm>
#include <limits>
#include <numbers>
#include <numeric>
#include <utility>

#include "solver/case/text_file.hpp"
#include "solver/mesh/box_tree.hpp"
#include "solver/mesh/outline.hpp"
#include "solver/mesh/patches.hpp"
#include "solver/mesh/units.hpp"

namespace savflow::mesher {
namespace {

namespace model = gmsh::model;
namespace occ = gmsh::model::occ;
using std::numbers::pi;

// Straight sides between all points, or splines between the given ones.
int addLoop(const std::vector<Point>& points, std::vector<std::size_t> joints = {}) {
  std::vector<int> tags, curves;
  tags.reserve(points.size() + 1);
  for (const Point& point : points) tags.push_back(occ::addPoint(point[0], point[1], 0));
  tags.push_back(tags[0]);
  if (joints.empty()) {
    joints.resize(points.size());
    std::iota(joints.begin(), joints.end(), 0);
  }
  joints.push_back(points.size());
  for (std::size_t k = 0; k + 1 < joints.size(); ++k) {
    const std::vector<int> through(tags.begin() + joints[k], tags.begin() + joints[k + 1] + 1);
    curves.push_back(through.size() == 2 ? occ::addLine(through[0], through[1]) : occ::addSpline(through));
  }
  return occ::addPlaneSurface({occ::addCurveLoop(curves)});
}

// Splines end at corners, and on each flank, where a joint's small kink does less harm than at the nose.
// A section of a few points, such as a wedge, is meant as a polygon.
int addAirfoil(const Shape& shape) {
  const std::vector<Point> points = outline(shape);
  if (points.size() < 12) return addLoop(points);
  const auto fromTail = [&](std::size_t k) { return norm(points[k] - points[0]) / shape.chord; };
  std::vector<std::size_t> joints{0};
  for (std::size_t k = 1; k < points.size(); ++k) {
    const Point in = points[k] - points[k - 1], out = points[(k + 1) % points.size()] - points[k];
    const bool corner = fromTail(k) < 0.9 && dot(in, out) < std::cos(sharpCorner) * norm(in) * norm(out);
    const bool flank = (fromTail(k) > 0.6) != (fromTail(k - 1) > 0.6);
    if (corner || flank) joints.push_back(fromTail(k) > 0.6 || corner ? k : k - 1);
  }
  joints.erase(std::unique(joints.begin(), joints.end()), joints.end());
  return addLoop(points, joints);
}

int addEllipse(const Shape& shape) {
  const auto [x, y, z] = shape.center;
  if (shape.kind == ShapeKind::Circle) return occ::addDisk(x, y, 0, shape.radius, shape.radius);
  const double a = shape.radii[0], b = shape.radii[1];
  const int disk = occ::addDisk(x, y, 0, std::max(a, b), std::min(a, b));
  occ::rotate({{2, disk}}, x, y, 0, 0, 0, 1, (shape.angle + (a < b ? 90 : 0)) * pi / 180);
  return disk;
}

Entities ofDimension(Entities entities, int dimension) {
  std::erase_if(entities, [&](const auto& entity) { return entity.first != dimension; });
  return entities;
}

// A disc swept along the first leg, the arc and the second leg.
Entities addBend(const Shape& bend) {
  const std::vector<Point> line = centerLine(bend);
  const auto [x, y, z] = line[0];
  Entities face{{2, occ::addDisk(x, y, z, bend.radius, bend.radius)}}, volumes, swept;
  occ::rotate(face, x, y, z, 0, 1, 0, pi / 2);
  const auto advance = [&] {
    face = {swept[0]};
    volumes.push_back(swept[1]);
  };
  const auto addLeg = [&](const Point& along) {
    if (bend.length == 0) return;
    occ::extrude(face, along[0], along[1], along[2], swept);
    advance();
  };
  addLeg(line[1] - line[0]);
  occ::revolve(face, bend.center[0], bend.center[1], bend.center[2], 0, 0, 1, bend.angle * pi / 180, swept);
  advance();
  addLeg(line.back() - line[line.size() - 2]);
  return volumes;
}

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

// In a closed shell every edge has a face on either side, be it the same face.
void checkClosed(const Entities& volumes) {
  for (const auto& volume : volumes) {
    Entities edges;
    model::getBoundary(boundaryOf({volume}), edges, false, false);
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

// Cuts each triangle into four, at the middles of its edges.
void quarter(ClosedSurface& surface) {
  RawMesh& raw = surface.triangles;
  std::map<std::pair<int, int>, int> middles;
  const auto middle = [&](int a, int b) {
    const auto [found, isNew] = middles.try_emplace(std::minmax(a, b), static_cast<int>(raw.nodes.size()));
    if (isNew) raw.nodes.push_back(0.5 * (raw.nodes[a] + raw.nodes[b]));
    return found->second;
  };
  const std::vector<RawElement> whole = std::exchange(raw.elements, {});
  for (std::vector<int>& face : surface.faces)
    for (const int triangle : std::exchange(face, {})) {
      const int a = whole[triangle].corner[0], b = whole[triangle].corner[1], c = whole[triangle].corner[2];
      const int ab = middle(a, b), bc = middle(b, c), ca = middle(c, a);
      for (const auto& part :
           {std::array{a, ab, ca}, std::array{ab, b, bc}, std::array{ca, bc, c}, std::array{ab, bc, ca}})
        face.push_back(raw.add(ElementKind::Triangle, part));
    }
}

}  // namespace

Mass::Mass(const std::pair<int, int>& entity) {
  occ::getMass(entity.first, entity.second, measure);
  occ::getCenterOfMass(entity.first, entity.second, center[0], center[1], center[2]);
}

Entities addShape(const Shape& shape, std::optional<double> extrude) {
  const auto [x, y, z] = shape.center;
  int surface = 0;
  switch (shape.kind) {
    case ShapeKind::Box: {
      const Point side = shape.max - shape.min;
      return {{3, occ::addBox(shape.min[0], shape.min[1], shape.min[2], side[0], side[1], side[2])}};
    }
    case ShapeKind::Sphere:
      return {{3, occ::addSphere(x, y, z, shape.radius)}};
    case ShapeKind::Cylinder: {
      const Point along = (shape.length / norm(shape.axis)) * shape.axis, base = shape.center - 0.5 * along;
      return {{3, occ::addCylinder(base[0], base[1], base[2], along[0], along[1], along[2], shape.radius)}};
    }
    case ShapeKind::Bend:
      return addBend(shape);
    case ShapeKind::File:
      return addCad(shape);
    case ShapeKind::Circle:
    case ShapeKind::Ellipse:
      surface = addEllipse(shape);
      break;
    case ShapeKind::Naca:
    case ShapeKind::Airfoil:
      surface = addAirfoil(shape);
      break;
    case ShapeKind::Rectangle:
    case ShapeKind::Polygon:
      surface = addLoop(outline(shape));
  }
  if (!extrude) return {{2, surface}};
  Entities swept;
  occ::extrude({{2, surface}}, 0, 0, *extrude, swept);
  return ofDimension(swept, 3);
}

bool isStl(const Shape& shape) {
  return shape.kind == ShapeKind::File && readInputFile(shape.file).format == FileFormat::Stl;
}

std::vector<StlSurface> addStlSurfaces(const std::vector<Shape>& shapes) {
  constexpr int triangleType = 2;
  std::vector<double> coordinates;
  std::vector<std::size_t> nodeTags, corners;
  std::vector<Bounds> centers;
  std::vector<StlSurface> sources;
  for (std::size_t k = 0; k < shapes.size(); ++k) {
    ClosedSurface surface = readClosedSurface(readInputFile(shapes[k].file).content);
    // Gmsh has METIS halve a closed surface, and tries for ever if that has only a few triangles.
    while (surface.triangles.elements.size() < 64) quarter(surface);
    RawMesh& raw = surface.triangles;
    raw.move([&](const Point& node) { return shapes[k].center + shapes[k].scale * node; });
    for (std::size_t face = 0; face < surface.faces.size(); ++face)
      for (const int triangle : surface.faces[face]) {
        Point center{};
        for (const int corner : raw.elements[triangle].corners()) {
          corners.push_back(nodeTags.size() + corner + 1);
          center = center + (1.0 / 3) * raw.nodes[corner];
        }
        centers.push_back({center, center});
        sources.push_back({0, k, face});
      }
    for (const Point& node : raw.nodes) {
      coordinates.insert(coordinates.end(), node.begin(), node.end());
      nodeTags.push_back(nodeTags.size() + 1);
    }
  }
  const int whole = model::addDiscreteEntity(2);
  model::mesh::addNodes(2, whole, nodeTags, coordinates);
  model::mesh::addElementsByType(whole, triangleType, {}, corners);
  model::mesh::classifySurfaces(sharpCorner, true, true, pi);

  // Each new surface belongs to the face that its first triangle came from.
  const BoxTree tree(std::move(centers));
  std::vector<StlSurface> result;
  Entities surfaces;
  model::getEntities(surfaces, 2);
  for (const auto& surface : surfaces) {
    std::vector<double> found;
    model::mesh::getBarycenters(triangleType, surface.second, false, true, found);
    if (found.empty()) continue;
    const Point center{found[0], found[1], found[2]};
    StlSurface nearest{};
    double reach = std::numeric_limits<double>::max();
    tree.search(center, reach, [&](int triangle) {
      reach = tree.box(triangle).distance(center);
      nearest = {surface.second, sources[triangle].shape, sources[triangle].face};
    });
    result.push_back(nearest);
  }
  std::ranges::stable_sort(result, {}, &StlSurface::face);
  model::mesh::createGeometry();
  return result;
}

Entities boundaryOf(const Entities& entities) {
  Entities boundary;
  model::getBoundary(entities, boundary, true, false);
  std::ranges::sort(boundary);
  return boundary;
}

SolidInfo describeCad(const Shape& shape) {
  const Entities volumes = addCad(shape);
  occ::synchronize();
  checkClosed(volumes);
  SolidInfo solid;
  for (const auto& volume : volumes) solid.volume += std::abs(Mass(volume).measure);
  for (const auto& face : boundaryOf(volumes)) solid.faceAreas.push_back(Mass(face).measure);
  if (volumes.size() > 1)
    solid.warnings.push_back("The file holds " + std::to_string(volumes.size()) +
                             " solids. They are taken together.");
  solid.bounds = sampledBounds();
  return solid;
}

}  // namespace savflow::mesher
