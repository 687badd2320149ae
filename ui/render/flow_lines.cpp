#include "ui/render/flow_lines.hpp"

#include <algorithm>

namespace savflow {
namespace {

/// Lines stay in the plane of a 2D mesh, whatever the swirl.
Point velocityIn(const Snapshot& snapshot, const Location& location) {
  Point u = interpolate(*snapshot.mesh, snapshot.velocity, location);
  if (snapshot.mesh->dimension == 2) u[2] = 0;
  return u;
}

Point offPlane(const Slice& plane, const Point& point) {
  Point found{};
  found[plane.axis] = plane.position;
  for (int k = 0; k < 2; ++k) found[(plane.axis + 1 + k) % 3] = point[k];
  return found;
}

double fraction(double x) {
  return x - std::floor(x);
}

/// Point `index` of a low-discrepancy sequence, which fills a box evenly.
Point spreadPoint(const Bounds& box, int index) {
  constexpr Point strides{0.8191725133961645, 0.6710436067037893, 0.5497004779019703};
  Point point{};
  for (int k = 0; k < 3; ++k)
    point[k] = std::lerp(box.min[k], box.max[k], fraction(0.5 + index * strides[k]));
  return point;
}

bool contains(const Bounds& box, const Point& point) {
  for (int k = 0; k < 3; ++k)
    if (point[k] < box.min[k] || point[k] > box.max[k]) return false;
  return true;
}

/// One step of the midpoint rule along a streamline. `length` is negative upstream.
std::optional<Point> stepAlong(const VelocityField& velocity, const Point& from, double length) {
  Point to = from;
  for (const double share : {0.5, 1.0}) {
    const auto u = velocity(to);
    if (!u || !(norm(*u) > 1e-6 * velocity.topSpeed)) return std::nullopt;
    to = from + share * length / norm(*u) * *u;
  }
  return to;
}

void addHead(Figure& lines, const Point& tip, const Point& back) {
  const Point aside = 0.45 * cross({0, 0, 1}, back);
  lines.addLine(tip, tip + back + aside);
  lines.addLine(tip, tip + back - aside);
}

/// Which line, and how far along it, first came through each square of a grid.
class Coverage {
 public:
  struct Visit {
    int line = -1, step = 0;
  };

  Coverage(const Bounds& region, double side)
      : origin_(region.min),
        side_(side),
        columns_(static_cast<int>((region.max[0] - origin_[0]) / side) + 3),
        visits_(static_cast<std::size_t>(columns_) *
                (static_cast<int>((region.max[1] - origin_[1]) / side) + 3)) {}

  Visit& at(const Point& point, int right = 0, int up = 0) {
    const auto index = [&](int k) { return static_cast<int>((point[k] - origin_[k]) / side_) + 1; };
    return visits_[(index(1) + up) * columns_ + index(0) + right];
  }

  bool clearAround(const Point& point) {
    for (int i = 0; i < 9; ++i)
      if (at(point, i % 3 - 1, i / 3 - 1).line >= 0) return false;
    return true;
  }

 private:
  Point origin_;
  double side_;
  int columns_;
  std::vector<Visit> visits_;
};

}  // namespace

std::optional<Point> VelocityField::operator()(const Point& point) const {
  const auto location = locator.find(plane ? offPlane(*plane, point) : point);
  if (!location) return std::nullopt;
  const Point u = velocityIn(snapshot, *location);
  return std::isfinite(dot(u, u)) ? std::optional(plane ? onPlane(*plane, u) : u) : std::nullopt;
}

Point onPlane(const Slice& plane, const Point& point) {
  return {point[(plane.axis + 1) % 3], point[(plane.axis + 2) % 3], 0};
}

Figure inSpace(const Slice& plane, Figure figure) {
  for (Point& point : figure.points) point = offPlane(plane, point);
  return figure;
}

VelocityField withinPlane(const VelocityField& velocity, const Slice& plane, const Bounds& region) {
  // The floor keeps the round-off of a flow straight through the plane from being drawn.
  VelocityField flat{velocity.snapshot, velocity.locator, 1e-3 * velocity.topSpeed, plane};
  for (int i = 0; i < 500; ++i)
    flat.topSpeed = std::max(flat.topSpeed, norm(flat(spreadPoint(region, i)).value_or(Point{})));
  return flat;
}

Figure arrows(const VelocityField& velocity, const Bounds& region, double spacing) {
  const Point extent = region.max - region.min;
  std::array<int, 3> counts{};
  for (int k = 0; k < 3; ++k) counts[k] = static_cast<int>(std::clamp(extent[k] / spacing, 1.0, 200.0));
  Figure lines = Figure::ofLines();
  for (int i = 0; i < counts[0] * counts[1] * counts[2]; ++i) {
    Point at = region.min;
    for (int k = 0, rest = i; k < 3; rest /= counts[k++])
      at[k] += extent[k] * (rest % counts[k] + 0.5) / counts[k];
    const auto u = velocity(at);
    if (!u || norm(*u) < 0.02 * velocity.topSpeed) continue;
    const Point shaft = spacing / std::max(velocity.topSpeed, norm(*u)) * *u;
    lines.addLine(at - 0.5 * shaft, at + 0.5 * shaft);
    addHead(lines, at + 0.5 * shaft, -std::min(0.6, 0.22 * spacing / norm(shaft)) * shaft);
  }
  return lines;
}

Figure evenStreamlines(const VelocityField& velocity, const Bounds& region, double spacing) {
  constexpr int stepsPerHead = 60, longest = 4000;
  const double step = spacing / 4;
  Coverage coverage(region, spacing / 2);
  Figure lines = Figure::ofLines();
  const Point extent = region.max - region.min;
  const int seeds = static_cast<int>(3 * extent[0] * extent[1] / (spacing * spacing));
  for (int line = 0; line < seeds; ++line) {
    const Point seed = spreadPoint(region, line);
    if (!coverage.clearAround(seed)) continue;
    for (const int direction : {1, -1}) {
      Point at = seed;
      for (int i = 1; i < longest; ++i) {
        const auto next = stepAlong(velocity, at, direction * step);
        if (!next || !contains(region, *next)) break;
        Coverage::Visit& visit = coverage.at(*next);
        if (visit.line < 0) visit = {line, direction * i};
        if (visit.line != line) break;
        lines.addLine(at, *next);
        if (std::abs(visit.step - direction * i) > 6) break;  // It has closed on itself.
        if ((direction * i + longest) % stepsPerHead == (longest + 6) % stepsPerHead)
          addHead(lines, *next, 1.4 * direction * (at - *next));
        at = *next;
      }
    }
  }
  return lines;
}

std::vector<Point> seedsIn(const VelocityField& velocity, const Bounds& box) {
  constexpr int count = 28;
  std::vector<Point> seeds;
  for (int tried = 0; std::ssize(seeds) < count && tried < 100 * count; ++tried)
    if (const Point seed = spreadPoint(box, tried); velocity(seed)) seeds.push_back(seed);
  return seeds;
}

std::vector<Point> seedsAlong(const Segment& line) {
  std::vector<Point> seeds(16);
  for (int i = 0; i < std::ssize(seeds); ++i)
    seeds[i] = line[0] + (i + 0.5) / static_cast<double>(seeds.size()) * (line[1] - line[0]);
  return seeds;
}

Polylines seededStreamlines(const VelocityField& velocity, const std::vector<Point>& seeds, double reach) {
  constexpr int steps = 250;
  Polylines lines;
  for (const Point& seed : seeds) {
    std::vector<Point> line{seed};
    for (const double direction : {-1.0, 1.0}) {
      std::ranges::reverse(line);
      for (int i = 0; i < steps; ++i) {
        const auto next = stepAlong(velocity, line.back(), direction * reach / steps);
        if (!next || !velocity(*next)) break;
        line.push_back(*next);
      }
    }
    if (line.size() > 2) lines.push_back(std::move(line));
  }
  return lines;
}

Figure Tracers::advance(const std::shared_ptr<const Snapshot>& snapshot, const VelocityField& velocity,
                        const Bounds& region, int count, double tail) {
  if (region.min != region_.min || region.max != region_.max) particles_.clear();
  region_ = region;
  const bool continues = before_ && before_->mesh == snapshot->mesh;
  const double interval = continues ? snapshot->time - before_->time : 0;
  const double travel = std::abs(interval) * velocity.topSpeed;
  const int steps = static_cast<int>(std::ceil(std::min(travel / tail, 8.0)));
  const auto velocityAt = [&](const Point& point, double share) -> std::optional<Point> {
    const auto location = contains(region, point) ? velocity.locator.find(point) : std::nullopt;
    if (!location) return std::nullopt;
    return (1 - share) * velocityIn(*before_, *location) + share * velocityIn(*snapshot, *location);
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
