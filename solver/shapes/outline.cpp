#include "solver/shapes/outline.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "solver/mesh/polyline.hpp"
#include "solver/shapes/airfoil_section.hpp"
#include "solver/shapes/cornered.hpp"
#include "solver/shapes/flat_drawing.hpp"
#include "solver/shapes/solid_file.hpp"

namespace savflow {
namespace {

using std::numbers::pi;

std::vector<Point> placed(std::vector<Point> points, double degrees, const Point& center) {
  for (Point& point : points) point = center + turned(point, degrees);
  return points;
}

std::vector<Point> ellipse(double a, double b) {
  constexpr int count = 128;
  std::vector<Point> points(count);
  for (int k = 0; k < count; ++k)
    points[k] = {a * std::cos(2 * pi * k / count), b * std::sin(2 * pi * k / count), 0};
  return points;
}

std::vector<Point> airfoilOutline(const Shape& shape) {
  std::vector<Point> points = airfoilSection(shape);
  for (Point& point : points) point = shape.chord * (point - Point{0.25, 0, 0});
  return placed(points, -shape.angle, shape.center);
}

// Of discs of one radius that are normal to a line of points.
Bounds tubeBounds(const std::vector<Point>& line, double radius) {
  std::vector<Point> extremes;
  for (std::size_t k = 0; k + 1 < line.size(); ++k) {
    const Point along = line[k + 1] - line[k];
    if (!(norm(along) > 0)) continue;
    Point reach{};
    for (int axis = 0; axis < 3; ++axis)
      reach[axis] = radius * std::sqrt(std::max(0.0, 1 - along[axis] * along[axis] / dot(along, along)));
    extremes.insert(extremes.end(),
                    {line[k] - reach, line[k] + reach, line[k + 1] - reach, line[k + 1] + reach});
  }
  return bounds(extremes);
}

std::vector<std::vector<Point>> linesOf(const Shape& shape) {
  if (shape.kind == ShapeKind::Bend) return {centerLine(shape)};
  std::vector<std::vector<Point>> lines;
  for (const DrawnRegion& region : regionsOf(shape))
    for (const Path& loop : region.loops) lines.push_back(pointsOf(loop));
  if (!lines.empty()) return lines;
  if (std::vector<Point> line = outline(shape); !line.empty()) lines.push_back(std::move(line));
  return lines;
}

}  // namespace

std::vector<DrawnRegion> regionsOf(const Shape& shape) {
  if (shape.kind == ShapeKind::Polygon) return {{{pathThroughCorners(shape)}}};
  if (shape.kind == ShapeKind::Channel) return {{{channelOutline(shape)}}};
  if (shape.kind != ShapeKind::Drawing) return {};
  const auto drawing = readDrawing(shape.file);
  const bool byLayer = shape.regions.empty() && !shape.layer.empty();
  std::vector<DrawnRegion> regions = chosenRegions(
      *drawing, byLayer ? layerNamed(*drawing, shape.layer).parts[0] : shape.regions, shape.layersName);
  for (DrawnRegion& region : regions)
    for (Path& loop : region.loops)
      for (Curve& curve : loop)
        for (Point& point : curve.points) point = shape.center + turned(shape.scale * point, shape.angle);
  return regions;
}

std::vector<Point> outline(const Shape& shape) {
  switch (shape.kind) {
    case ShapeKind::Rectangle: {
      const Point &low = shape.min, &high = shape.max, middle = 0.5 * (low + high);
      std::vector<Point> corners{
          {low[0], low[1], 0}, {high[0], low[1], 0}, {high[0], high[1], 0}, {low[0], high[1], 0}};
      return shape.angle == 0 ? corners : placed(placed(corners, 0, -1 * middle), shape.angle, middle);
    }
    case ShapeKind::Circle:
      return placed(ellipse(shape.radius, shape.radius), 0, shape.center);
    case ShapeKind::Ellipse:
      return placed(ellipse(shape.radii[0], shape.radii[1]), shape.angle, shape.center);
    case ShapeKind::Polygon:
    case ShapeKind::Channel:
    case ShapeKind::Drawing:
      return pointsOf(regionsOf(shape)[0].loops[0]);
    case ShapeKind::Line:
      return pointsOf(pathThroughCorners(shape));
    case ShapeKind::Naca:
    case ShapeKind::Airfoil:
      return airfoilOutline(shape);
    default:
      return {};
  }
}

std::vector<Point> centerLine(const Shape& bend) {
  constexpr int steps = 72;
  std::vector<Point> line{{-bend.length, -bend.bendRadius, 0}};
  for (int k = 0; k <= steps; ++k) line.push_back(turned({0, -bend.bendRadius, 0}, bend.angle * k / steps));
  line.push_back(turned({bend.length, -bend.bendRadius, 0}, bend.angle));
  return placed(line, 0, bend.center);
}

Bounds bounds(const Shape& shape) {
  switch (shape.kind) {
    case ShapeKind::Box:
      return {shape.min, shape.max};
    case ShapeKind::Sphere:
      return {shape.center - shape.radius * Point{1, 1, 1}, shape.center + shape.radius * Point{1, 1, 1}};
    case ShapeKind::Cylinder:
      return tubeBounds({shape.center - halfAxis(shape), shape.center + halfAxis(shape)}, shape.radius);
    case ShapeKind::Bend:
      return tubeBounds(centerLine(shape), shape.radius);
    case ShapeKind::File: {
      const Bounds own = describeSolid(shape.file).bounds;
      return {shape.center + shape.scale * own.min, shape.center + shape.scale * own.max};
    }
    case ShapeKind::Drawing: {
      std::vector<Point> points;
      for (const DrawnRegion& region : regionsOf(shape))
        std::ranges::copy(pointsOf(region.loops[0]), std::back_inserter(points));
      return bounds(points);
    }
    default:
      return bounds(outline(shape));
  }
}

ShapeDistance::ShapeDistance(const Shape& shape)
    : shape_(shape), lines_(linesOf(shape)), box_(bounds(shape)) {}

double ShapeDistance::operator()(const Point& point) const {
  const Point offset = point - shape_.center;
  if (shape_.kind == ShapeKind::Sphere) return std::max(0.0, norm(offset) - shape_.radius);
  if (shape_.kind == ShapeKind::Cylinder) {
    const Point unit = (1 / norm(shape_.axis)) * shape_.axis;
    return std::hypot(std::max(0.0, std::abs(dot(offset, unit)) - shape_.length / 2),
                      std::max(0.0, norm(cross(offset, unit)) - shape_.radius));
  }
  if (lines_.empty()) return box_.distance(point);

  const bool closed = shape_.kind != ShapeKind::Bend;
  const Point at{point[0], point[1], closed ? 0 : point[2]};
  double nearest = std::numeric_limits<double>::max();
  bool inside = false;
  for (const std::vector<Point>& line : lines_) {
    for (std::size_t k = closed ? 0 : 1; k < line.size(); ++k)
      nearest = std::min(nearest, distanceToSegment(at, line[(k + line.size() - 1) % line.size()], line[k]));
    if (closed && encloses(line, at)) inside = !inside;
  }
  return !closed ? std::max(0.0, nearest - shape_.radius) : inside ? 0 : nearest;
}

Point halfAxis(const Shape& cylinder) {
  return (cylinder.length / 2 / norm(cylinder.axis)) * cylinder.axis;
}

}  // namespace savflow
