#include "ui/views/new_shapes.hpp"

#include <algorithm>
#include <numbers>

#include "solver/case/queries.hpp"
#include "ui/common/numbers.hpp"

namespace savflow {
namespace {

bool inSolidDomain(const Stage& stage) {
  const auto& domain = stage.setup->geometry.domain;
  return domain && dimension(*domain) == 3;
}

/// A tool of the other dimension makes its nearest relative.
ShapeKind kindOf(const Stage& stage) {
  const bool solid = inSolidDomain(stage);
  switch (stage.tool) {
    case Tool::Opening:
    case Tool::Sphere:
      return solid ? ShapeKind::Sphere : ShapeKind::Circle;
    case Tool::Circle:
    case Tool::Cylinder:
      return solid ? ShapeKind::Cylinder : ShapeKind::Circle;
    case Tool::Ellipse:
      return ShapeKind::Ellipse;
    case Tool::Airfoil:
      return ShapeKind::Naca;
    case Tool::Polygon:
    case Tool::Spline:
      return ShapeKind::Polygon;
    case Tool::Domain:
      return stage.setup->geometry.domain && stage.setup->geometry.domain->kind == ShapeKind::Channel
                 ? ShapeKind::Channel
                 : ShapeKind::Polygon;
    case Tool::Channel:
      return ShapeKind::Channel;
    case Tool::Wall:
      return ShapeKind::Line;
    default:
      return solid ? ShapeKind::Box : ShapeKind::Rectangle;
  }
}

}  // namespace

QString toolHint(const Stage& stage) {
  if (stage.tool == Tool::Select) return {};
  if (stage.tool == Tool::Seeds) return "Drag on the slice: streamlines start along that line. Esc ends.";
  if (stage.tool == Tool::Dye)
    return "Click in the flow to release dye there, or on a needle to remove it. Esc ends.";
  if (stage.tool == Tool::Probe) return "Click to add a probe, or drag to plot along a line. Esc ends.";
  if (QString obstacle = toolObstacle(stage); !obstacle.isEmpty()) return obstacle;
  if (stage.tool == Tool::Opening) return "Drag along a side, from one end of the opening to the other.";
  switch (kindOf(stage)) {
    case ShapeKind::Channel:
    case ShapeKind::Line:
      return "Click along the line. Enter or a double click ends it, Backspace takes a point back.";
    case ShapeKind::Polygon:
      return "Click each corner. Enter or a double click closes the shape, Backspace takes one back.";
    case ShapeKind::Naca:
      return "Click to place an airfoil, or drag from its nose to its tail.";
    case ShapeKind::Rectangle:
    case ShapeKind::Box:
      return "Click to place it, or drag from corner to corner.";
    default:
      return "Click to place it, or drag out from its centre.";
  }
}

QString toolObstacle(const Stage& stage) {
  if (!stage.setup->geometry.domain) return "This mesh comes from a file, so nothing can be drawn into it.";
  if (inSolidDomain(stage) && dimension(Shape{.kind = kindOf(stage)}) == 2)
    return "This shape is flat. Draw it in a 2D case, and extrude that.";
  return {};
}

bool takesCorners(const Stage& stage) {
  return hasCorners({.kind = kindOf(stage)});
}

Shape shapeThrough(const Stage& stage, const std::vector<Point>& corners) {
  Shape shape{.kind = kindOf(stage), .points = corners, .smooth = stage.tool == Tool::Spline};
  if (shape.kind != ShapeKind::Channel) return shape;
  const Shape& domain = *stage.setup->geometry.domain;
  const double narrowest = stage.box.shortestSide(2) / 3;
  shape.width =
      domain.kind == ShapeKind::Channel ? domain.width : roundedTo(narrowest, roundStep(narrowest / 10));
  shape.rounding = domain.kind == ShapeKind::Channel ? domain.rounding : shape.width;
  if (stage.tool == Tool::Channel) shape.role = ShapeRole::Fluid;
  return shape;
}

Shape newShape(const Stage& stage, const Point& from, const std::optional<Point>& to, const Snap& snap) {
  Shape shape{.kind = kindOf(stage)};
  const bool solid = inSolidDomain(stage);
  const Point extent = stage.box.max - stage.box.min;
  const double narrowest = std::min({extent[0], extent[1], solid ? extent[2] : extent[0]});
  const double usual = roundedTo(narrowest / 8, roundStep(narrowest / 50));
  const Point start = snap(from), arm = to ? snap(*to) - start : Point{};
  const auto length = [&](double value) {
    return std::max(roundedTo(std::abs(value), snap.length / 2), snap.least);
  };

  if (shape.kind == ShapeKind::Rectangle || shape.kind == ShapeKind::Box) {
    const double half = stage.tool == Tool::Refinement ? 2 * usual : usual;
    for (int k = 0; k < (solid ? 3 : 2); ++k) {
      const bool drawn = to && (!solid || k != stage.slice.axis);
      const double reach = drawn ? std::copysign(length(arm[k]), arm[k]) : half;
      shape.min[k] = drawn ? start[k] + std::min(reach, 0.0) : start[k] - half;
      shape.max[k] = start[k] + std::max(reach, 0.0);
    }
    const Snap digits{snap.length * 1e-6};
    shape.min = digits(shape.min);
    shape.max = digits(shape.max);
    return shape;
  }
  if (stage.tool == Tool::Opening)
    return {.kind = shape.kind,
            .center = start + 0.5 * arm,
            .radius = to ? length(norm(arm) / 2) : usual,
            .role = ShapeRole::Opening};
  shape.center = start;
  if (shape.kind == ShapeKind::Ellipse) {
    shape.radii = to ? Point{length(arm[0]), length(arm[1]), 0} : Point{2 * usual, usual, 0};
  } else if (shape.kind == ShapeKind::Naca) {
    shape.code = "0012";
    shape.chord = to ? length(norm(arm)) : 4 * usual;
    if (to) shape.angle = roundedTo(-std::atan2(arm[1], arm[0]) * 180 / std::numbers::pi, snap.degrees);
    shape.center = snap(start + 0.25 * arm);
  } else {
    shape.radius = to ? length(norm(arm)) : usual;
  }
  if (solid) shape.center[stage.slice.axis] = stage.slice.position;
  if (shape.kind == ShapeKind::Cylinder) {  // From wall to wall.
    const int axis = stage.slice.axis;
    shape.axis = {};
    shape.axis[axis] = 1;
    shape.center[axis] = Slice::through(stage.box, axis).position;
    shape.length = extent[axis];
  }
  return shape;
}

}  // namespace savflow
