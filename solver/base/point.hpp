#pragma once

#include <array>
#include <cmath>
#include <span>
#include <vector>

namespace savflow {

/// A position or a vector. In 2D, z is 0.
using Point = std::array<double, 3>;

inline Point operator+(const Point& a, const Point& b) {
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}
inline Point operator-(const Point& a, const Point& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}
inline Point operator*(double s, const Point& a) {
  return {s * a[0], s * a[1], s * a[2]};
}
inline double dot(const Point& a, const Point& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
inline double norm(const Point& a) {
  return std::sqrt(dot(a, a));
}
inline Point unit(const Point& a) {
  return (1 / norm(a)) * a;
}
inline Point cross(const Point& a, const Point& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

static_assert(sizeof(Point) == 3 * sizeof(double));
inline std::span<const double> flattened(const std::vector<Point>& points) {
  return {reinterpret_cast<const double*>(points.data()), 3 * points.size()};
}
inline std::span<double> flattened(std::vector<Point>& points) {
  return {reinterpret_cast<double*>(points.data()), 3 * points.size()};
}

}  // namespace savflow
