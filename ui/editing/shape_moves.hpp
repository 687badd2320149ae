#pragma once

#include "solver/case/case.hpp"

namespace savflow {

/// The point that a shape is placed by and turns about.
Point anchorOf(const Shape& shape);

Shape movedBy(Shape shape, const Point& shift);

/// Degrees, anticlockwise. Shapes without a direction stay as they are.
Shape turnedBy(Shape shape, double degrees);

Shape scaledBy(Shape shape, double factor);

}  // namespace savflow
