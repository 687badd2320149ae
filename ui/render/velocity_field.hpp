#pragma once

#include <optional>

#include "solver/solution/quantities.hpp"
#include "ui/render/camera.hpp"

namespace savflow {

/// The quadratic velocity of a snapshot anywhere in its mesh.
struct VelocityField {
  const Snapshot& snapshot;
  const Locator& locator;
  double topSpeed = 1;  ///< Sets the length of arrows and tails.
  /// If there is one, points and velocities are within it, in the coordinates of onPlane().
  std::optional<Slice> plane;

  std::optional<Point> operator()(const Point& point) const {
    const auto location = locator.find(inSpace(point));
    if (!location) return std::nullopt;
    const Point u = in(snapshot, *location);
    return std::isfinite(dot(u, u)) ? std::optional(plane ? onPlane(*plane, u) : u) : std::nullopt;
  }

  /// Lines stay in the plane of a 2D mesh, whatever the swirl.
  static Point in(const Snapshot& flow, const Location& location) {
    Point u = interpolate(*flow.mesh, flow.velocity, location);
    if (flow.mesh->dimension == 2) u[2] = 0;
    return u;
  }

  /// A point or a vector by its two coordinates within a slice.
  static Point onPlane(const Slice& slice, const Point& point) {
    return {point[(slice.axis + 1) % 3], point[(slice.axis + 2) % 3], 0};
  }

  Point inSpace(Point point) const {
    if (!plane) return point;
    point[2] = plane->position;
    return {point[(5 - plane->axis) % 3], point[(3 - plane->axis) % 3], point[(4 - plane->axis) % 3]};
  }
};

}  // namespace savflow
