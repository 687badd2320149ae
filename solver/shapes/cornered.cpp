#include "solver/shapes/cornered.hpp"

#include <algorithm>
#include <cmath>

namespace savflow {
namespace {

Point leftOf(const Point& along) {
  return unit({-along[1], along[0], 0});
}

// Straight sides, with an arc of the given radius at each corner where the sides leave room for it.
Path rounded(const std::vector<Point>& points, bool closed, const std::vector<double>& radii) {
  // In radians. Outside these an arc would have no length, or no room.
  constexpr double nearlyStraight = 1e-3, nearlyReversed = 3.1;
  const int count = static_cast<int>(points.size());
  const auto at = [&](int k) { return (k + count) % count; };
  const auto side = [&](int k) { return points[at(k + 1)] - points[at(k)]; };
  std::vector<double> wanted(count), cutOff(count);
  for (int k = closed ? 0 : 1; k < (closed ? count : count - 1); ++k)
    if (const double turn = std::abs(turnBetween(side(k - 1), side(k)));
        turn > nearlyStraight && turn < nearlyReversed)
      wanted[k] = radii[k] * std::tan(turn / 2);
  for (int k = 0; k < count; ++k)
    if (wanted[k] > 0)
      cutOff[k] = wanted[k] * std::min({1.0, norm(side(k - 1)) / (wanted[k] + wanted[at(k - 1)]),
                                        norm(side(k)) / (wanted[k] + wanted[at(k + 1)])});
  const auto start = [&](int k) {
    return cutOff[at(k)] > 0 ? points[at(k)] + cutOff[at(k)] * unit(side(k)) : points[at(k)];
  };
  const auto end = [&](int k) {
    // Where the arcs leave next to nothing of a side, they meet.
    if (const double left = norm(side(k)) - cutOff[k] - cutOff[at(k + 1)]; left < 1e-6 * norm(side(k)))
      return cutOff[at(k + 1)] > 0 ? start(k) : points[at(k + 1)];
    return points[at(k + 1)] - cutOff[at(k + 1)] * unit(side(k));
  };
  Path path;
  for (int k = 0; k < (closed ? count : count - 1); ++k) {
    if (norm(end(k) - start(k)) > 1e-6 * norm(side(k)))
      path.push_back({Curve::Kind::Line, {start(k), end(k)}, "side" + std::to_string(k + 1)});
    else if (!path.empty())
      path.back().points.back() = end(k);
    if (cutOff[at(k + 1)] > 0)
      path.emplace_back(arcBetween(end(k), start(k + 1), turnBetween(side(k), side(k + 1)))).name = "corners";
  }
  if (closed) path.front().points.front() = path.back().points.back();
  return path;
}

std::vector<Point> cornersOf(const Shape& shape) {
  std::vector<Point> corners = shape.points;
  corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
  if (shape.kind == ShapeKind::Polygon && corners.size() > 1 && corners.front() == corners.back())
    corners.pop_back();
  return corners;
}

// The wall at this distance to the left of the centre line.
Path wallOf(const Shape& channel, double distance) {
  const std::vector<Point> corners = cornersOf(channel);
  if (channel.smooth) {
    Path wall = pathThroughCorners(channel);
    const std::vector<Point> line = pointsOf(wall);
    // The tangent of the circle through a point and its neighbours; the ends of a spline are straight.
    const auto shifted = [&](std::size_t k) {
      const Point in = line[std::max<std::size_t>(k, 1)] - line[std::max<std::size_t>(k, 1) - 1],
                  out = k + 1 < line.size() ? line[k + 1] - line[k] : in;
      return line[k] + distance * leftOf(norm(out) * unit(in) + norm(in) * unit(out));
    };
    std::size_t first = 0;
    for (Curve& curve : wall) {
      for (std::size_t k = 0; k < curve.points.size(); ++k) curve.points[k] = shifted(first + k);
      first += curve.points.size() - 1;
    }
    return wall;
  }
  const std::size_t last = corners.size() - 1;
  std::vector<Point> mitred;
  std::vector<double> radii;
  for (std::size_t k = 0; k <= last; ++k) {
    const std::size_t before = std::max<std::size_t>(k, 1) - 1, after = std::min(k, last - 1);
    const Point in = corners[before + 1] - corners[before], out = corners[after + 1] - corners[after];
    const double turn = std::clamp(turnBetween(in, out), -3.0, 3.0);
    mitred.push_back(corners[k] + distance * (leftOf(in) - std::tan(turn / 2) * unit(in)));
    // Both walls turn about one centre, so the radius has to suit the centre line's sides.
    const double room =
        std::min(norm(in) / (before == 0 ? 1.01 : 2), norm(out) / (after == last - 1 ? 1.01 : 2));
    const double radius = std::min(channel.rounding, room / std::max(std::abs(std::tan(turn / 2)), 1e-9));
    const double own = radius - (turn > 0 ? distance : -distance);
    radii.push_back(radius > 0 && own > 1e-3 * channel.width ? own : 0);
  }
  return rounded(mitred, false, radii);
}

}  // namespace

Path pathThroughCorners(const Shape& shape) {
  const std::vector<Point> corners = cornersOf(shape);
  if (corners.size() < 2) return {};
  const bool closed = shape.kind == ShapeKind::Polygon;
  std::vector<bool> sharp(corners.size());
  for (const int corner : shape.kind == ShapeKind::Channel ? std::vector<int>() : shape.sharp)
    for (std::size_t k = 0; k < corners.size() && corner >= 1 && corner <= std::ssize(shape.points); ++k)
      if (corners[k] == shape.points[corner - 1]) sharp[k] = true;
  if (!shape.smooth) {
    std::vector<double> radii(corners.size());
    for (std::size_t k = 0; k < radii.size(); ++k) radii[k] = sharp[k] ? 0 : shape.rounding;
    return rounded(corners, closed, radii);
  }
  Path path = splineThrough(corners, closed, sharp);
  for (std::size_t k = 0; k < path.size(); ++k) path[k].name = "side" + std::to_string(k + 1);
  return path;
}

Path channelOutline(const Shape& channel) {
  if (cornersOf(channel).size() < 2) return {};
  Path right = wallOf(channel, -channel.width / 2), left = reversed(wallOf(channel, channel.width / 2));
  if (right.empty() || left.empty()) return {};
  for (Path* wall : {&right, &left})
    for (Curve& curve : *wall) curve.name = "wall";
  right.push_back({Curve::Kind::Line, {right.back().points.back(), left.front().points.front()}, "outlet"});
  right.insert(right.end(), left.begin(), left.end());
  right.push_back({Curve::Kind::Line, {left.back().points.back(), right.front().points.front()}, "inlet"});
  return right;
}

}  // namespace savflow
