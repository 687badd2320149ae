#include "solver/mesh/polyline.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "solver/mesh/measures.hpp"

namespace savflow {

Point turned(const Point& point, double degrees) {
  const double c = std::cos(degrees * std::numbers::pi / 180), s = std::sin(degrees * std::numbers::pi / 180);
  return {c * point[0] - s * point[1], s * point[0] + c * point[1], point[2]};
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

Point areaCentroid(const std::vector<Point>& loop) {
  Point moment{};
  for (std::size_t k = 1; k + 1 < loop.size(); ++k) {
    const Point a = loop[k] - loop[0], b = loop[k + 1] - loop[0];
    moment = moment + (cross(a, b)[2] / 6) * (a + b);
  }
  return loop.empty() ? Point{} : loop[0] + (1 / signedArea(loop)) * moment;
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

int winding(const std::vector<Point>& loop, const Point& point) {
  int turns = 0;
  for (std::size_t k = 0; k < loop.size(); ++k) {
    const Point &a = loop[k], &b = loop[(k + 1) % loop.size()];
    if ((a[1] > point[1]) != (b[1] > point[1]) && (cross(b - a, point - a)[2] > 0) == (b[1] > a[1]))
      turns += b[1] > a[1] ? 1 : -1;
  }
  return turns;
}

bool encloses(const std::vector<Point>& loop, const Point& point) {
  return winding(loop, point) % 2 != 0;
}

Point nearestOnSegment(const Point& point, const Point& from, const Point& to) {
  const Point along = to - from;
  return from +
         (dot(along, along) > 0 ? std::clamp(dot(point - from, along) / dot(along, along), 0.0, 1.0) : 0) *
             along;
}

Point nearestOnTriangle(const Point& point, const std::array<Point, 3>& corners) {
  const Point normal = cross(corners[1] - corners[0], corners[2] - corners[0]);
  std::optional<Point> nearest;
  for (int k = 0; k < 3; ++k) {
    const Point &from = corners[k], &to = corners[(k + 1) % 3];
    if (dot(cross(to - from, point - from), normal) > 0) continue;
    const Point beside = nearestOnSegment(point, from, to);
    if (!nearest || norm(beside - point) < norm(*nearest - point)) nearest = beside;
  }
  return nearest ? *nearest : point - dot(point - corners[0], normal) / dot(normal, normal) * normal;
}

}  // namespace savflow
