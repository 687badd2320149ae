#include "ui/render/tracers.hpp"

namespace savflow {

Figure Tracers::advance(const std::shared_ptr<const Snapshot>& snapshot, const VelocityField& velocity,
                        const Bounds& region, int count, double tail) {
  if (region.min != region_.min || region.max != region_.max) particles_.clear();
  region_ = region;
  const bool continues = before_ && before_->mesh == snapshot->mesh;
  const double interval = continues ? snapshot->time - before_->time : 0;
  const double travel = std::abs(interval) * velocity.topSpeed;
  const int steps = static_cast<int>(std::ceil(std::min(travel / tail, 8.0)));
  const auto velocityAt = [&](const Point& point, double share) -> std::optional<Point> {
    const auto location = region.distance(point) == 0 ? velocity.locator.find(point) : std::nullopt;
    if (!location) return std::nullopt;
    return (1 - share) * VelocityField::in(*before_, *location) +
           share * VelocityField::in(*snapshot, *location);
  };
  std::erase_if(particles_, [&](Particle& particle) {
    Point& at = particle.position;
    for (int i = 0; i < steps; ++i) {  // The midpoint rule, linear in time between the snapshots.
      const auto first = velocityAt(at, 1.0 * i / steps);
      const auto second = first ? velocityAt(at + 0.5 * interval / steps * *first, (i + 0.5) / steps) : first;
      if (!second || !std::isfinite(dot(*second, *second))) return true;
      at = at + interval / steps * *second;
    }
    particle.life -= travel / region.diagonal();
    return particle.life < 0;
  });
  before_ = snapshot;

  // Short lives and births everywhere keep inlets and dead water from running empty.
  for (int missing = count - static_cast<int>(particles_.size()); missing > 0; --missing) {
    Particle& born =
        particles_.emplace_back(Particle{.life = std::uniform_real_distribution(0.1, 0.6)(random_)});
    for (int k = 0; k < 3; ++k)
      born.position[k] = std::uniform_real_distribution(region.min[k], region.max[k])(random_);
  }
  Figure lines = Figure::ofLines();
  for (const Particle& particle : particles_) {
    const auto u = velocity(particle.position);
    if (!u) continue;
    const double length = tail * std::clamp(norm(*u) / velocity.topSpeed, 0.12, 1.0);
    const Point direction = norm(*u) > 0 ? (1 / norm(*u)) * *u : Point{1, 0, 0};
    lines.addLine(particle.position - length * direction, particle.position);
  }
  return lines;
}

}  // namespace savflow
