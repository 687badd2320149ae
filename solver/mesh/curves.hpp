#pragma once

#include "solver/base/point.hpp"

#include <string>
#include <vector>

namespace savflow {

/// A piece of a flat outline, by points along it from end to end. They lie close enough to draw and to
/// measure it, and the mesher makes an exact line or arc, or a spline, of them.
struct Curve {
  enum class Kind { Line, Arc, Spline };
  Kind kind = Kind::Line;
  std::vector<Point> points;
  std::string name;  ///< Of its boundary; in a file, of its layer.
};

/// Each curve starts where the one before it ends.
using Path = std::vector<Curve>;

struct DrawnRegion {
  std::vector<Path> loops;  ///< The outline, and then the holes.
};

/// From the angle `start` on, in radians. Its inner points lie at multiples of half a degree, so that arcs of
/// one circle agree.
Curve arc(const Point& center, double radius, double start, double turn);
/// The arc between two points that turns by this angle, anticlockwise; a line if that is 0.
Curve arcBetween(const Point& from, const Point& to, double turn);
/// Of the circle through three points.
Point centerThrough(const Point& a, const Point& b, const Point& c);
/// A cubic spline in the chord length, as a curve from each point to the next. It bends freely at `kinks`,
/// and at each end of an open one whose tangent is not given.
Path splineThrough(const std::vector<Point>& points, bool closed, const std::vector<bool>& kinks,
                   const std::array<Point, 2>& tangents = {});

Path reversed(Path path);
/// The end of a closed path is left out.
std::vector<Point> pointsOf(const Path& path);
/// Of the box around the curves.
double diagonalOf(const std::vector<Curve>& curves);
double length(const Curve& curve);
Point centroid(const Curve& curve);
double area(const DrawnRegion& region);
bool encloses(const DrawnRegion& region, const Point& point);
/// From the direction `in` to `out`, in radians, anticlockwise.
double turnBetween(const Point& in, const Point& out);

}  // namespace savflow
