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
  Domain,  ///< Draws a polygon that replaces the domain, or its centre line if it is a channel.
  Spline,
  Channel,  ///< Adds fluid about a centre line.
  Wall,     ///< Of no thickness.
  Opening,  ///< A drag along a side makes that part a boundary of its own.
  Sphere,
  Cylinder,
  Box,
  Probe,  ///< A click adds a probe, a drag gives a line plot.
  Seeds,  ///< A drag on the slice gives the line that 3D streamlines start from.
  Dye,    ///< A click adds a needle, or removes one.
};

}  // namespace savflow
