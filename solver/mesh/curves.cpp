#include "solver/mesh/curves.hpp"

#include "solver/mesh/measures.hpp"
#include "solver/mesh/polyline.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace savflow {

Curve arc(const Point& center, double radius, double start, double turn) {
  // In steps: a shorter piece at an end would have no direction to rely on.
  constexpr double leastPiece = 0.2;
  constexpr double step = std::numbers::pi / 360;
  const auto at = [&](double angle) { return center + radius * Point{std::cos(angle), std::sin(angle), 0}; };
  const double low = std::min(start, start + turn), high = std::max(start, start + turn);
  Curve curve{Curve::Kind::Arc, {at(low)}};
  for (auto k = static_cast<long>(std::ceil(low / step + leastPiece));
       static_cast<double>(k) + leastPiece < high / step; ++k)
    curve.points.push_back(at(step * static_cast<double>(k)));
  if (curve.points.size() == 1) curve.points.push_back(at((low + high) / 2));
  curve.points.push_back(at(high));
  if (turn < 0) std::ranges::reverse(curve.points);
  return curve;
}

Curve arcBetween(const Point& from, const Point& to, double turn) {
  const Point chord = to - from;
  if (std::abs(turn) < 1e-5 || norm(chord) == 0) return {Curve::Kind::Line, {from, to}};
  const Point center = from + 0.5 * chord + (0.5 / std::tan(turn / 2)) * Point{-chord[1], chord[0], 0},
              arm = from - center;
  Curve curve = arc(center, norm(arm), std::atan2(arm[1], arm[0]), turn);
  curve.points.front() = from;
  curve.points.back() = to;
  return curve;
}

Point centerThrough(const Point& a, const Point& b, const Point& c) {
  const Point u = a - b, v = c - b, normal = cross(u, v);
  return b + 0.5 / dot(normal, normal) * cross(dot(u, u) * v - dot(v, v) * u, normal);
}

Path splineThrough(const std::vector<Point>& points, bool closed, const std::vector<bool>& kinks,
                   const std::array<Point, 2>& tangents) {
  const int count = static_cast<int>(points.size());
  const auto at = [&](int k) { return (k + count) % count; };
  const auto side = [&](int k) { return points[at(k + 1)] - points[at(k)]; };
  // The second derivatives. Their equations are diagonally dominant, so each sweep at least halves the error.
  std::vector<Point> bend(count);
  const auto clamp = [&](int end, int neighbour, const Point& inwards) {
    const Point chord = points[neighbour] - points[end];
    if (!closed && norm(inwards) > 0)
      bend[end] = 3 / norm(chord) * (unit(chord) - unit(inwards)) - 0.5 * bend[neighbour];
  };
  for (int sweep = 0; sweep < 50 && count > 1; ++sweep) {
    clamp(0, 1, tangents[0]);
    clamp(count - 1, count - 2, -1 * tangents[1]);
    for (int k = closed ? 0 : 1; k < (closed ? count : count - 1); ++k) {
      if (kinks[k]) continue;
      const double a = norm(side(k - 1)), b = norm(side(k));
      bend[k] = (0.5 / (a + b)) *
                (6 / b * side(k) - 6 / a * side(k - 1) - a * bend[at(k - 1)] - b * bend[at(k + 1)]);
    }
  }
  Path path;
  for (int k = 0; k < (closed ? count : count - 1); ++k) {
    const Point &from = bend[k], &to = bend[at(k + 1)];
    const double h = norm(side(k)), turn = h * std::max(norm(from), norm(to));
    const int steps = turn < 1e-9 ? 1 : std::clamp(static_cast<int>(60 * turn), 4, 48);
    Curve& curve =
        path.emplace_back(Curve{steps == 1 ? Curve::Kind::Line : Curve::Kind::Spline, {points[k]}});
    for (int step = 1; step < steps; ++step) {
      const double t = 1.0 * step / steps, s = 1 - t;
      curve.points.push_back(points[k] + t * side(k) +
                             h * h / 6 * ((s * s * s - s) * from + (t * t * t - t) * to));
    }
    curve.points.push_back(points[at(k + 1)]);
  }
  return path;
}

Path reversed(Path path) {
  std::ranges::reverse(path);
  for (Curve& curve : path) std::ranges::reverse(curve.points);
  return path;
}

std::vector<Point> pointsOf(const Path& path) {
  std::vector<Point> points;
  for (const Curve& curve : path) points.insert(points.end(), curve.points.begin(), curve.points.end() - 1);
  if (!path.empty() && path.back().points.back() != points.front())
    points.push_back(path.back().points.back());
  return points;
}

double diagonalOf(const std::vector<Curve>& curves) {
  std::vector<Point> extremes;
  for (const Curve& curve : curves) {
    const Bounds box = bounds(curve.points);
    extremes.insert(extremes.end(), {box.min, box.max});
  }
  return bounds(extremes).diagonal();
}

double length(const Curve& curve) {
  return perimeter(curve.points) - norm(curve.points.back() - curve.points.front());
}

Point centroid(const Curve& curve) {
  Point moment{};
  for (std::size_t k = 1; k < curve.points.size(); ++k)
    moment =
        moment + norm(curve.points[k] - curve.points[k - 1]) / 2 * (curve.points[k] + curve.points[k - 1]);
  return (1 / length(curve)) * moment;
}

double area(const DrawnRegion& region) {
  double sum = 0;
  for (const Path& loop : region.loops)
    sum += (&loop == region.loops.data() ? 1 : -1) * std::abs(signedArea(pointsOf(loop)));
  return sum;
}

bool encloses(const DrawnRegion& region, const Point& point) {
  return std::ranges::count_if(region.loops,
                               [&](const Path& loop) { return encloses(pointsOf(loop), point); }) %
             2 ==
         1;
}

double turnBetween(const Point& in, const Point& out) {
  return std::atan2(cross(in, out)[2], dot(in, out));
}

}  // namespace savflow
