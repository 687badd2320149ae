#include "solver/mesh/outline.hpp"

#include <algorithm>
#include <limits>
#include <numbers>

#include "solver/base/errors.hpp"
#include "solver/base/text.hpp"
#include "solver/mesh/formats/readers.hpp"
#include "solver/mesh/input_file.hpp"
#include "solver/mesh/patches.hpp"
#include "solver/mesh/solid_file.hpp"

namespace savflow {
namespace {

using std::numbers::pi;

Point turned(const Point& point, double degrees) {
  const double c = std::cos(degrees * pi / 180), s = std::sin(degrees * pi / 180);
  return {c * point[0] - s * point[1], s * point[0] + c * point[1], point[2]};
}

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

// With the thickness law's last coefficient at -0.1036, which closes the trailing edge.
std::vector<Point> nacaSection(const std::string& code) {
  if (code.size() != 4 || code.find_first_not_of("0123456789") != std::string::npos || code.ends_with("00"))
    throw InputError(inQuotes(code) +
                     " is no NACA four-digit code with a thickness. Give one such as \"2412\".");
  const double camber = (code[0] - '0') / 100.0, crest = (code[1] - '0') / 10.0,
               thickness = std::stoi(code.substr(2)) / 100.0;
  constexpr int perSide = 64;
  std::vector<Point> points{{1, 0, 0}};
  for (int k = 1; k < 2 * perSide; ++k) {
    const double x = (1 + std::cos(pi * k / perSide)) / 2;
    const double half =
        5 * thickness * (0.2969 * std::sqrt(x) - x * (0.1260 + x * (0.3516 - x * (0.2843 - 0.1036 * x))));
    const double reach = x < crest ? crest : 1 - crest, along = (x - crest) / reach;
    const double height = crest > 0 ? camber * (1 - along * along) : 0;
    const Point normal{crest > 0 ? 2 * camber * along / reach : 0, 1, 0};
    points.push_back(Point{x, height, 0} + ((k < perSide ? half : -half) / norm(normal)) * normal);
  }
  points.push_back(points[0]);
  return points;
}

// Thins the rear of the section until its two ends meet.
std::vector<Point> withClosedEdge(std::vector<Point> points) {
  if (points.size() < 4) return points;
  const Point gap = points.front() - points.back();
  if (norm(gap) > widestClosedGap) return points;
  const auto nose = std::ranges::min_element(points);
  const std::array ends{points.front()[0], points.back()[0]};
  const double noseX = (*nose)[0];
  for (auto at = points.begin(); at != points.end(); ++at) {
    const double length = ends[at < nose ? 0 : 1] - noseX;
    if (length > 0) *at = *at + (at < nose ? -0.5 : 0.5) * std::pow(((*at)[0] - noseX) / length, 8) * gap;
  }
  points.pop_back();
  return points;
}

std::vector<Point> airfoilOutline(const Shape& shape) {
  std::vector<Point> points = withClosedEdge(shape.kind == ShapeKind::Naca ? nacaSection(shape.code)
                                             : shape.points.empty()        ? readAirfoil(shape.file)
                                                                           : shape.points);
  for (Point& point : points) point = shape.chord * (point - Point{0.25, 0, 0});
  return placed(points, -shape.angle, shape.center);
}

Point halfAxis(const Shape& cylinder) {
  return (cylinder.length / 2 / norm(cylinder.axis)) * cylinder.axis;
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

std::vector<Side> outlineSides(const Shape& domain) {
  if (domain.kind != ShapeKind::Rectangle && domain.kind != ShapeKind::Polygon) return {{"outer", {}}};
  const std::vector<Point> corners = outline(domain);
  const auto middle = [&](std::size_t k) { return 0.5 * (corners[k] + corners[(k + 1) % corners.size()]); };
  if (domain.kind == ShapeKind::Rectangle)
    return {{"left", middle(3)}, {"right", middle(1)}, {"bottom", middle(0)}, {"top", middle(2)}};
  std::vector<Side> sides;
  for (std::size_t k = 0; k < corners.size(); ++k)
    sides.push_back({"side" + std::to_string(k + 1), middle(k)});
  return sides;
}

Point areaCentroid(const std::vector<Point>& loop) {
  Point moment{};
  for (std::size_t k = 1; k + 1 < loop.size(); ++k) {
    const Point a = loop[k] - loop[0], b = loop[k + 1] - loop[0];
    moment = moment + (cross(a, b)[2] / 6) * (a + b);
  }
  return loop.empty() ? Point{} : loop[0] + (1 / signedArea(loop)) * moment;
}

}  // namespace

int dimension(const Shape& shape) {
  using enum ShapeKind;
  constexpr std::array solids{Box, Sphere, Cylinder, Bend, File};
  return std::ranges::count(solids, shape.kind) > 0 ? 3 : 2;
}

int dimension(const Geometry& geometry) {
  return !geometry.domain ? 2 : geometry.extrude ? 3 : dimension(*geometry.domain);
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
    case ShapeKind::Polygon: {
      std::vector<Point> corners = shape.points;
      corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
      if (corners.size() > 1 && corners.front() == corners.back()) corners.pop_back();
      return corners;
    }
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
    default:
      return bounds(outline(shape));
  }
}

ShapeDistance::ShapeDistance(const Shape& shape)
    : shape_(shape),
      line_(shape.kind == ShapeKind::Bend ? centerLine(shape) : outline(shape)),
      box_(bounds(shape)) {}

double ShapeDistance::operator()(const Point& point) const {
  const Point offset = point - shape_.center;
  if (shape_.kind == ShapeKind::Sphere) return std::max(0.0, norm(offset) - shape_.radius);
  if (shape_.kind == ShapeKind::Cylinder) {
    const Point unit = (1 / norm(shape_.axis)) * shape_.axis;
    return std::hypot(std::max(0.0, std::abs(dot(offset, unit)) - shape_.length / 2),
                      std::max(0.0, norm(cross(offset, unit)) - shape_.radius));
  }
  if (line_.empty()) return box_.distance(point);

  const bool closed = shape_.kind != ShapeKind::Bend;
  const Point at{point[0], point[1], closed ? 0 : point[2]};
  double nearest = std::numeric_limits<double>::max();
  bool inside = false;
  for (std::size_t k = closed ? 0 : 1; k < line_.size(); ++k) {
    const Point &a = line_[(k + line_.size() - 1) % line_.size()], &b = line_[k];
    nearest = std::min(nearest, distanceToSegment(at, a, b));
    if ((a[1] > at[1]) != (b[1] > at[1]) && (cross(b - a, at - a)[2] > 0) == (b[1] > a[1])) inside = !inside;
  }
  return !closed ? std::max(0.0, nearest - shape_.radius) : inside ? 0 : nearest;
}

std::vector<Point> readAirfoil(const std::filesystem::path& file) {
  std::vector<Point> points =
      namingFile(file, [&] { return readAirfoilPoints(readInputFile(file).content); });
  const Bounds box = bounds(points);
  const double chord = box.max[0] - box.min[0];
  // Many files give no point at the very nose. Their coordinates are of unit chord all the same.
  if (std::abs(box.min[0]) < 0.01 && std::abs(box.max[0] - 1) < 0.01) return points;
  const Point nose = std::ranges::min(points);
  for (Point& point : points) point = (1 / chord) * (point - nose);
  return points;
}

std::vector<Side> domainSides(const Geometry& geometry) {
  if (!geometry.domain) return {};
  const Shape& domain = *geometry.domain;
  std::vector<Side> sides;
  switch (domain.kind) {
    case ShapeKind::File:
      return {};
    case ShapeKind::Sphere:
      return {{"outer", {}}};
    case ShapeKind::Cylinder:
      return {{"inlet", domain.center - halfAxis(domain)},
              {"outlet", domain.center + halfAxis(domain)},
              {"wall", {}}};
    case ShapeKind::Bend:
      return {{"inlet", centerLine(domain).front()}, {"outlet", centerLine(domain).back()}, {"wall", {}}};
    case ShapeKind::Box:
      for (int side = 0; side < 6; ++side) {
        Point center = bounds(domain).middle();
        center[side / 2] = (side % 2 == 0 ? domain.min : domain.max)[side / 2];
        sides.push_back({boxSideNames()[side], center});
      }
      return sides;
    default:
      sides = outlineSides(domain);
  }
  if (geometry.extrude) {
    const Point depth{0, 0, *geometry.extrude}, center = areaCentroid(outline(domain));
    for (Side& side : sides)
      if (side.center) side.center = *side.center + 0.5 * depth;
    sides.insert(sides.end(), {{"back", center}, {"front", center + depth}});
  }
  return sides;
}

double signedArea(const std::vector<Point>& loop) {
  double twice = 0;
  for (std::size_t k = 1; k + 1 < loop.size(); ++k)
    twice += cross(loop[k] - loop[0], loop[k + 1] - loop[0])[2];
  return twice / 2;
}

double perimeter(const std::vector<Point>& loop) {
  double length = 0;
  for (std::size_t k = 0; k < loop.size(); ++k) length += norm(loop[(k + 1) % loop.size()] - loop[k]);
  return length;
}

std::optional<Point> selfIntersection(const std::vector<Point>& loop) {
  const std::size_t count = loop.size();
  const double tolerance = 1e-9 * bounds(loop).diagonal();
  for (std::size_t i = 0; i < count; ++i) {
    const Point &a = loop[i], &b = loop[(i + 1) % count];
    const double low = std::min(a[0], b[0]) - tolerance, high = std::max(a[0], b[0]) + tolerance;
    for (std::size_t j = 0; j < count; ++j) {
      const Point &c = loop[j], &d = loop[j + 1 < count ? j + 1 : 0];
      if (std::max(c[0], d[0]) < low || std::min(c[0], d[0]) > high || &c == &a || &c == &b) continue;
      if (distanceToSegment(c, a, b) <= tolerance) return c;
      const double atC = cross(b - a, c - a)[2], atD = cross(b - a, d - a)[2];
      const double margin = tolerance * norm(b - a);
      if (std::min(atC, atD) < -margin && std::max(atC, atD) > margin &&
          cross(d - c, a - c)[2] * cross(d - c, b - c)[2] < 0)
        return c + (atC / (atC - atD)) * (d - c);
    }
  }
  return std::nullopt;
}

double distanceToSegment(const Point& point, const Point& from, const Point& to) {
  const Point along = to - from;
  const double share =
      dot(along, along) > 0 ? std::clamp(dot(point - from, along) / dot(along, along), 0.0, 1.0) : 0;
  return norm(point - from - share * along);
}

}  // namespace savflow
