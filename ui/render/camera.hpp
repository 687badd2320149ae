#pragma once

#include <QPointF>
#include <QSizeF>

#include "solver/mesh/measures.hpp"

namespace savflow {

/// A parallel projection. It frames the same region in a view of any size.
struct Camera {
  Point center{};
  Point right{1, 0, 0}, up{0, 1, 0};  ///< Unit vectors along the edges of the view.
  double width = 1, height = 1;       ///< Of the region that is always in view.

  /// A flat box from the front, and a solid one obliquely.
  static Camera showing(const Bounds& box);

  Point towardsViewer() const { return cross(right, up); }
  double pixelsPerUnit(QSizeF view) const;
  QPointF toView(const Point& point, QSizeF view) const;
  /// On the plane through the centre.
  Point toWorld(QPointF position, QSizeF view) const;

  /// Keeps the direction.
  void fit(const Bounds& box);
  void fit(std::span<const Point> points);
  /// Keeps `anchor` where it is in the view.
  void zoom(double factor, const Point& anchor);
  /// Radians about the y axis, and about the view's horizontal.
  void orbit(double azimuth, double elevation);
  bool operator==(const Camera&) const = default;
};

using Segment = std::array<Point, 2>;

/// The plane on which a 3D flow is shown: where coordinate `axis` equals `position`.
struct Slice {
  int axis = 2;
  double position = 0;
  static Slice through(const Bounds& box, int axis = 2) {
    return {axis, (box.min[axis] + box.max[axis]) / 2};
  }
  bool operator==(const Slice&) const = default;
};

}  // namespace savflow
