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

  std::optional<Point> operator()(const Point& point) const;
};

/// Arrows on a grid over `region`, which is flat in one direction. `facing` points at the viewer.
Figure arrows(const VelocityField& velocity, const Bounds& region, double spacing, const Point& facing);

/// Streamlines of a 2D flow that cover `region`, about `spacing` apart.
Figure evenStreamlines(const VelocityField& velocity, const Bounds& region, double spacing);

/// Streamlines of a 3D flow through points spread over `seeds`.
Figure seededStreamlines(const VelocityField& velocity, const Bounds& seeds, double domainSize);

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
