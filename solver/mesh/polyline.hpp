#pragma once

#include <optional>
#include <vector>

#include "solver/base/point.hpp"

// Plane geometry. A loop is a closed polyline whose first point is not repeated.
namespace savflow {

/// Anticlockwise about the z axis.
Point turned(const Point& point, double degrees);

/// Positive for an anticlockwise loop.
double signedArea(const std::vector<Point>& loop);

double perimeter(const std::vector<Point>& loop);

Point areaCentroid(const std::vector<Point>& loop);
/// How often the loop goes round the point, anticlockwise.
int winding(const std::vector<Point>& loop, const Point& point);
bool encloses(const std::vector<Point>& loop, const Point& point);

/// Where a closed polyline crosses or touches itself, if it does.
std::optional<Point> selfIntersection(const std::vector<Point>& loop);

Point nearestOnSegment(const Point& point, const Point& from, const Point& to);
inline double distanceToSegment(const Point& point, const Point& from, const Point& to) {
  return norm(point - nearestOnSegment(point, from, to));
}
/// The triangle may be flat.
Point nearestOnTriangle(const Point& point, const std::array<Point, 3>& corners);

}  // namespace savflow
