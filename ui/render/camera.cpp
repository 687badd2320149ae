#include "ui/render/camera.hpp"

#include <algorithm>
#include <vector>

namespace savflow {
namespace {

/// Rodrigues' formula, about a unit axis.
Point turned(const Point& v, const Point& axis, double angle) {
  const double c = std::cos(angle);
  return c * v + std::sin(angle) * cross(axis, v) + (1 - c) * dot(axis, v) * axis;
}

}  // namespace

double Camera::pixelsPerUnit(QSizeF view) const {
  return std::min(std::max(view.width(), 1.0) / width, std::max(view.height(), 1.0) / height);
}

QPointF Camera::toView(const Point& point, QSizeF view) const {
  const Point offset = pixelsPerUnit(view) * (point - center);
  return {view.width() / 2 + dot(offset, right), view.height() / 2 - dot(offset, up)};
}

Point Camera::toWorld(QPointF position, QSizeF view) const {
  const double unit = 1 / pixelsPerUnit(view);
  return center + unit * (position.x() - view.width() / 2) * right +
         unit * (view.height() / 2 - position.y()) * up;
}

void Camera::fit(const Bounds& box) {
  std::array<Point, 8> corners{};
  for (int bits = 0; bits < 8; ++bits)
    for (int k = 0; k < 3; ++k) corners[bits][k] = ((bits >> k) & 1) != 0 ? box.max[k] : box.min[k];
  fit(corners);
}

void Camera::fit(std::span<const Point> points) {
  if (points.empty()) return;
  std::vector<Point> seen;
  for (const Point& point : points)
    seen.push_back({dot(point, right), dot(point, up), dot(point, towardsViewer())});
  const Bounds box = bounds(seen);
  const double across = box.sides()[0], upwards = box.sides()[1];
  if (!(across > 0 && upwards > 0 && std::isfinite(across + upwards))) return;
  const double margin = 0.08 * std::min(across, upwards);
  center = box.middle()[0] * right + box.middle()[1] * up + box.middle()[2] * towardsViewer();
  width = across + std::max(margin, 0.03 * across);
  height = upwards + std::max(margin, 0.03 * upwards);
}

void Camera::zoom(double factor, const Point& anchor) {
  center = anchor + (1 / factor) * (center - anchor);
  width /= factor;
  height /= factor;
}

void Camera::orbit(double azimuth, double elevation) {
  up = turned(turned(up, right, -elevation), {0, 1, 0}, azimuth);
  right = turned(right, {0, 1, 0}, azimuth);
}

Camera Camera::showing(const Bounds& box) {
  Camera camera;
  if (box.max[2] > box.min[2]) camera.orbit(-0.45, 0.35);
  camera.fit(box);
  return camera;
}

}  // namespace savflow
