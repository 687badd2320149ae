#pragma once

#include <random>

#include "ui/render/figure.hpp"
#include "ui/render/velocity_field.hpp"

namespace savflow {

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
