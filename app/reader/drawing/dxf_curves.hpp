#pragma once

#include <array>

#include "solver/mesh/curves.hpp"

// The curves of DXF, from the numbers that it gives them by. Each throws InputError.
namespace savflow::reader {

struct DxfVertex {
  Point at;
  double bulge = 0;                ///< The tangent of a quarter of the turn to the next.
  std::array<double, 2> widths{};  ///< Here, and at the next.
};

/// By control points and knots, or else by the points that it passes through.
struct DxfSpline {
  int degree = 3;
  bool closed = false;
  std::vector<Point> controls;  ///< x w, y w, w
  std::vector<double> knots;
  std::vector<Point> through;
  std::array<Point, 2> tangents{};  ///< At its ends, or zero.
};

/// Anticlockwise, in degrees.
Curve dxfArc(const Point& center, double radius, double from, double to);
/// Between two values of its parameter.
Curve dxfEllipse(const Point& center, const Point& major, double ratio, double from, double to);
Path dxfPolyline(const std::vector<DxfVertex>& vertices, bool closed);
Path dxfSpline(DxfSpline spline);

}  // namespace savflow::reader
