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

}  // namespace savflow
