#pragma once

#include <memory>
#include <optional>
#include <random>
#include <vector>

#include "solver/solution/quantities.hpp"
#include "ui/render/camera.hpp"
#include "ui/render/layer.hpp"

// Figures that show where the fluid goes.
namespace savflow {

/// The velocity of a snapshot anywhere in its mesh.
struct VelocityField {
  const Snapshot& snapshot;
  const Locator& locator;
  double topSpeed = 1;  ///< Sets the length of arrows and tails.

  /// If there is one, points and velocities are within it, in the coordinates of onPlane().
  std::optional<Slice> plane;

  std::optional<Point> operator()(const Point& point) const;
};

/// A point or a vector by its two coordinates within a slice, and back.
Point onPlane(const Slice& plane, const Point& point);
Figure inSpace(const Slice& plane, Figure figure);
/// The flow within a slice, with the top speed that it has in `region`.
VelocityField withinPlane(const VelocityField& velocity, const Slice& plane, const Bounds& region);

/// Arrows of a 2D flow, on a grid over `region`.
Figure arrows(const VelocityField& velocity, const Bounds& region, double spacing);
/// Streamlines of a 2D flow that cover `region`, about `spacing` apart.
Figure evenStreamlines(const VelocityField& velocity, const Bounds& region, double spacing);

/// Points in the fluid, spread over a box or along a line.
std::vector<Point> seedsIn(const VelocityField& velocity, const Bounds& box);
std::vector<Point> seedsAlong(const Segment& line);
/// Streamlines of a 3D flow, each about `reach` long to either side of its seed.
Polylines seededStreamlines(const VelocityField& velocity, const std::vector<Point>& seeds, double reach);

/// Massless particles that move with the flow from one snapshot to the next.
class Tracers {
 public:
  /// Keeps about `count` particles inside `region`, and returns each as a dash up to `tail` long.
  Figure advance(const std::shared_ptr<const Snapshot>& snapshot, const VelocityField& velocity,
                 const Bounds& region, int count, double tail);

 private:
  struct Particle {
    Point position{};
    double life = 0;  ///< The time left, in units of the time to cross the region at top speed.
  };
  std::vector<Particle> particles_;
  std::shared_ptr<const Snapshot> before_;
  Bounds region_;
  std::mt19937 random_;
};

}  // namespace savflow
