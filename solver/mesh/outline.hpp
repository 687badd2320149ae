#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "solver/case/case.hpp"
#include "solver/mesh/measures.hpp"

// The geometry of shapes, for the mesher and for the editor alike.
// A Cylinder's centre is the middle of its axis. A Bend's is the centre of its arc: the pipe comes in along
// +x at y = centre - bendRadius. Whatever reads a shape's file throws InputError if the file is bad.
namespace savflow {

/// In chords.
constexpr double widestClosedGap = 0.01;

/// 2 or 3. A File is a solid.
int dimension(const Shape& shape);
/// Of the domain, extruded or not. 2 where there is no domain.
int dimension(const Geometry& geometry);

/// A closed polyline whose first point is not repeated. Empty for a solid. An airfoil starts at its trailing
/// edge, and a gap there of under 1 % of the chord is closed, since it would dictate the time step.
std::vector<Point> outline(const Shape& shape);

/// Of a CAD file this runs the mesher, the first time.
Bounds bounds(const Shape& shape);

/// 0 inside the shape. An outline reaches through all z, and a File counts as its bounding box.
class ShapeDistance {
 public:
  explicit ShapeDistance(const Shape& shape);
  double operator()(const Point& point) const;

 private:
  Shape shape_;
  std::vector<Point> line_;  // The outline, or the centre line of a bend.
  Bounds box_;
};

/// A Selig or Lednicer file as points of unit chord, from the trailing edge over the top and back.
std::vector<Point> readAirfoil(const std::filesystem::path& file);

struct Side {
  std::string name;
  std::optional<Point> center;  ///< Of a flat side. The one side without it is all the rest.
};

/// The boundaries of the domain, by the names that the mesh gives them: left, right, bottom, top (back,
/// front); side1, side2, ... from each corner of a polygon to the next; outer; or inlet, outlet, wall. Empty
/// for a File, whose faces are face1, face2, ...
std::vector<Side> domainSides(const Geometry& geometry);

/// Points along a Bend's centre line, from its inlet to its outlet.
std::vector<Point> centerLine(const Shape& bend);

/// Positive for an anticlockwise loop.
double signedArea(const std::vector<Point>& loop);
double perimeter(const std::vector<Point>& loop);
/// Where a closed polyline crosses or touches itself, if it does.
std::optional<Point> selfIntersection(const std::vector<Point>& loop);
double distanceToSegment(const Point& point, const Point& from, const Point& to);

}  // namespace savflow
