#pragma once

#include <optional>
#include <vector>

#include "solver/case/case.hpp"
#include "ui/render/camera.hpp"
#include "ui/render/figure.hpp"

// How shapes are shown in the editor, and how they change under the pointer.
namespace savflow {

/// Its outline, at z = 0 and at `depth` if it is extruded, or a solid's edges. Empty if its file is bad.
Figure wireframeOf(const Shape& shape, double depth);

struct Handle {
  enum class Role { Radius, SemiAxis, Side, Chord, Length, Corner, NewCorner, Turn };
  Role role;
  Point at;
  int index = 0;               ///< Of the semi-axis or the corner.
  Point sides{};               ///< Side: which of min (-1) and max (+1) it moves, in each direction.
  std::optional<Point> along;  ///< In a solid, the direction in which it slides.
};

/// `pixel` is the length of one pixel.
std::vector<Handle> handlesOf(const Shape& shape, const Camera& camera, double pixel);

/// Lengths and angles are rounded to these, and no length gets shorter than `least`.
struct Snap {
  double length = 0, degrees = 0, least = 0;
  Point operator()(const Point& point) const;
};

Shape dragged(Shape shape, const Handle& handle, const Point& to, const Snap& snap);

/// The numbers that a drag of this handle changes, or the place if there is no handle.
QString readout(const Shape& shape, const Handle* handle);

}  // namespace savflow
