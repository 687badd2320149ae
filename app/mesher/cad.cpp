#include "app/mesher/cad.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "solver/base/files.hpp"
#include "solver/formats/cad_units.hpp"
#include "solver/formats/units.hpp"
#include "solver/mesh/box_tree.hpp"
#include "solver/mesh/disjoint_sets.hpp"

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

// Gmsh gets a lone copy, under the name of its format, and is never left to guess what a file is.
Entities import(const Shape& shape) {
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
  occ::importShapes("solid." + format, imported, false, format);
  gmsh::option::setNumber("Geometry.OCCScaling", 1);
  occ::synchronize();
  std::ranges::sort(imported);
  imported.erase(std::unique(imported.begin(), imported.end()), imported.end());
  std::erase_if(imported, [](const auto& entity) {
    std::vector<int> above, below;
    model::getAdjacencies(entity.first, entity.second, above, below);
    return !above.empty();
  });
  return imported;
}

// Loose faces hang together where they have an edge in the same place.
std::vector<std::vector<int>> shellsOf(const Entities& faces) {
  std::vector<std::pair<Mass, int>> edges;
  std::vector<Point> centers;
  for (int k = 0; k < std::ssize(faces); ++k)
    for (const auto& edge : rimOf({faces[k]})) {
      edges.emplace_back(Mass(edge), k);
      centers.push_back(edges.back().first.center);
    }
  const BoxTree tree = pointTree(centers);
  DisjointSets sets(faces.size());
  for (const auto& edge : edges)
    tree.search(edge.first.center, 1e-3 * edge.first.measure, [&](int other) {
      if (std::abs(edges[other].first.measure - edge.first.measure) < 1e-3 * edge.first.measure)
        sets.join(edge.second, edges[other].second);
    });
  std::vector<std::vector<int>> shells(faces.size());
  for (int k = 0; k < std::ssize(faces); ++k) shells[sets.find(k)].push_back(faces[k].second);
  std::erase(shells, std::vector<int>());
  return shells;
}

int sew(const std::vector<int>& faces) {
  return occ::addVolume({occ::addSurfaceLoop(faces, -1, true)});
}

// IGES files, and some others, hold loose faces. Gmsh sews one shell at a time, and drops the other faces.
Entities sewn(const Entities& faces) {
  std::vector<int> all;
  for (const auto& face : faces) all.push_back(face.second);
  Entities solids{{3, sew(all)}};
  occ::synchronize();
  if (rimOf(solids).size() < faces.size()) {
    occ::remove(solids);
    solids.clear();
    for (const std::vector<int>& shell : shellsOf(faces)) solids.emplace_back(3, sew(shell));
    occ::synchronize();
    checkClosed(solids);
    std::ranges::sort(solids, std::greater(),
                      [](const auto& solid) { return std::abs(Mass(solid).measure); });
    // A shell within a solid is a cavity.
    Entities kept{solids[0]};
    for (std::size_t k = 1; k < solids.size(); ++k) {
      const auto volumeOf = [](const Entities& parts) {
        return std::accumulate(parts.begin(), parts.end(), 0.0, [](double sum, const auto& part) {
          return sum + std::abs(Mass(part).measure);
        });
      };
      Entities rest;
      std::vector<Entities> unused;
      const double before = volumeOf(kept), own = volumeOf({solids[k]});
      occ::cut(kept, {solids[k]}, rest, unused, -1, true, false);
      kept = rest;
      before - volumeOf(kept) > 0.999 * own ? occ::remove({solids[k]}) : kept.push_back(solids[k]);
    }
    solids = kept;
  }
  occ::remove(faces, true);
  return solids;
}

Entities solidsOf(const Entities& imported) {
  Entities faces = ofDimension(imported, 2), given = ofDimension(imported, 3);
  if (given.empty() && faces.empty())
    throw InputError("The file holds no solid. Export a solid body, not curves or an empty part.");
  if (given.empty()) return sewn(faces);
  occ::remove(faces, true);
  return given;
}

Curve sampled(int tag) {
  constexpr int steps = 64;
  std::vector<double> low, high, parameters, at;
  model::getParametrizationBounds(1, tag, low, high);
  for (int k = 0; k <= steps; ++k) parameters.push_back(std::lerp(low[0], high[0], 1.0 * k / steps));
  model::getValue(1, tag, parameters, at);
  std::string type;
  model::getType(1, tag, type);
  Curve curve{type == "Circle" ? Curve::Kind::Arc : Curve::Kind::Spline};
  for (std::size_t k = 0; k < at.size(); k += 3) curve.points.push_back({at[k], at[k + 1], at[k + 2]});
  return curve;
}

// Empty unless they lie in one plane. A slanting plane is turned into that of x and y.
std::vector<Curve> flatCurves() {
  Entities edges;
  model::getEntities(edges, 1);
  std::vector<Curve> curves;
  std::vector<Point> points;
  for (const auto& edge : edges)
    if (Mass(edge).measure > 0)
      std::ranges::copy(curves.emplace_back(sampled(edge.second)).points, std::back_inserter(points));
  if (points.empty()) return {};
  const Point origin = points[0],
              along = std::ranges::max(points, {}, [&](const Point&p) { return norm(p - origin); }) - origin;
  Point normal = cross(along, std::ranges::max(points, {}, [&](const Point& p) {
                                return norm(cross(along, p - origin));
                              }) - origin);
  if (!(norm(normal) > 0)) return {};
  normal = 1 / norm(normal) * normal;
  Entities faces;
  model::getEntities(faces, 2);
  for (const auto& face : faces) points.push_back(Mass(face).center);
  if (std::ranges::any_of(
          points, [&](const Point& p) { return std::abs(dot(p - origin, normal)) > 1e-6 * norm(along); }))
    return {};
  const auto inPlane = [&](const Point& axis) { return axis - dot(axis, normal) * normal; };
  Point x = inPlane(std::abs(normal[0]) < 0.9 ? Point{1, 0, 0} : Point{0, 1, 0});
  x = 1 / norm(x) * x;
  Point y = cross(normal, x);
  if (y[1] + y[2] < 0) y = -1 * y;
  for (Curve& curve : curves) {
    for (Point& point : curve.points) point = {dot(point, x), dot(point, y), 0};
    if (curve.kind != Curve::Kind::Arc) continue;
    const std::vector<Point>& p = curve.points;
    const double turn = static_cast<double>(p.size() - 1) * turnBetween(p[1] - p[0], p[2] - p[1]);
    const Point center = centerThrough(p[0], p[p.size() / 3], p[2 * p.size() / 3]), arm = p[0] - center;
    curve = arc(center, norm(arm), std::atan2(arm[1], arm[0]), turn);
  }
  return curves;
}

}  // namespace

Entities addCad(const Shape& shape) {
  const Entities imported = import(shape);
  Entities volumes = solidsOf(imported);
  for (const int dimension : {1, 0}) occ::remove(ofDimension(imported, dimension), true);
  occ::translate(volumes, shape.center[0], shape.center[1], shape.center[2]);
  return volumes;
}

SolidInfo describeCad(const Shape& shape) {
  const Entities imported = import(shape);
  SolidInfo solid;
  const bool hasSolids = !ofDimension(imported, 3).empty();
  if (!hasSolids) solid.flatCurves = flatCurves();
  if (!solid.flatCurves.empty()) return solid;
  const Entities volumes = solidsOf(imported);
  for (const int dimension : {2, 1}) {
    const Entities loose = ofDimension(imported, dimension);
    if (loose.empty() || (dimension == 2 && !hasSolids)) continue;
    solid.warnings.push_back(std::to_string(loose.size()) + (dimension == 2 ? " faces" : " curves") +
                             " that belong to no solid are left out.");
    if (dimension == 1) occ::remove(loose, true);
  }
  occ::synchronize();
  checkClosed(volumes);
  for (const auto& volume : volumes) solid.volume += std::abs(Mass(volume).measure);
  for (const auto& face : rimOf(volumes))
    solid.faces.push_back({faceName(solid.faces.size()), {}, Mass(face).measure});
  if (volumes.size() > 1)
    solid.warnings.push_back("The file holds " + std::to_string(volumes.size()) +
                             " solids. They are taken together.");
  solid.bounds = sampledBounds();
  return solid;
}

}  // namespace savflow::mesher
