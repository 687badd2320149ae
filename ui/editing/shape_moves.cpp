#include "ui/editing/shape_moves.hpp"

#include <algorithm>
#include <cmath>

#include "solver/case/queries.hpp"
#include "solver/mesh/polyline.hpp"
#include "ui/common/numbers.hpp"

namespace savflow {
namespace {

/// Without the last digits' noise, so that 0.2 + 0.1 is shown and saved as 0.3.
double tidyAt(double value, double scale) {
  return scale > 0 ? roundedTo(value, std::pow(10.0, std::floor(std::log10(scale)) - 11)) : value;
}

Point tidySum(const Point& a, const Point& b) {
  Point sum = a;
  for (int k = 0; k < 3; ++k)
    if (b[k] != 0) sum[k] = tidyAt(a[k] + b[k], std::abs(a[k]) + std::abs(b[k]));
  return sum;
}

}  // namespace

Point anchorOf(const Shape& shape) {
  if (isBlock(shape)) return 0.5 * (shape.min + shape.max);
  if (!hasCorners(shape)) return shape.center;
  Point sum{};
  for (const Point& corner : shape.points) sum = sum + corner;
  return (1.0 / static_cast<double>(std::max<std::size_t>(shape.points.size(), 1))) * sum;
}

Shape movedBy(Shape shape, const Point& shift) {
  if (isBlock(shape)) {
    shape.min = tidySum(shape.min, shift);
    shape.max = tidySum(shape.max, shift);
  } else if (hasCorners(shape)) {
    for (Point& corner : shape.points) corner = tidySum(corner, shift);
  } else {
    shape.center = tidySum(shape.center, shift);
  }
  return shape;
}

Shape turnedBy(Shape shape, double degrees) {
  const Point anchor = anchorOf(shape);
  if (hasCorners(shape) && degrees != 0)
    for (Point& corner : shape.points) corner = anchor + turned(corner - anchor, degrees);
  if (isAirfoil(shape) || shape.kind == ShapeKind::Rectangle || shape.kind == ShapeKind::Ellipse ||
      shape.kind == ShapeKind::Drawing)
    shape.angle = tidyAt(std::remainder(shape.angle + (isAirfoil(shape) ? -degrees : degrees), 360), 360);
  return shape;
}

Shape scaledBy(Shape shape, double factor) {
  const Point anchor = anchorOf(shape);
  const auto spread = [&](Point& point) { point = tidySum(point, (factor - 1) * (point - anchor)); };
  if (isBlock(shape)) {
    spread(shape.min);
    spread(shape.max);
  }
  if (hasCorners(shape)) std::ranges::for_each(shape.points, spread);
  if (shape.kind == ShapeKind::File || shape.kind == ShapeKind::Drawing) shape.scale *= factor;
  for (double* length :
       {&shape.radius, shape.radii.data(), &shape.radii[1], &shape.chord, &shape.width, &shape.rounding})
    *length = tidyAt(*length * factor, *length);
  return shape;
}

}  // namespace savflow
