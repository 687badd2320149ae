#pragma once

namespace savflow {

/// What a press in a view does. Placing a shape returns to Select.
enum class Tool {
  Select,
  Circle,
  Ellipse,
  Rectangle,
  Polygon,
  Airfoil,
  Refinement,
  Domain,  ///< Draws a polygon that replaces the domain.
  Sphere,
  Cylinder,
  Box,
  Probe,  ///< A click adds a probe, a drag gives a line plot.
};

/// One part of a Case.
struct Selection {
  enum class Kind { None, Domain, Body, Refinement, Probe };
  Kind kind = Kind::None;
  int index = 0;  ///< Into Geometry::bodies, Geometry::refinements or Case::probes.
  bool operator==(const Selection&) const = default;
};

}  // namespace savflow
