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

/// Where a closed polyline crosses or touches itself, if it does.
std::optional<Point> selfIntersection(const std::vector<Point>& loop);

double distanceToSegment(const Point& point, const Point& from, const Point& to);

}  // namespace savflow
