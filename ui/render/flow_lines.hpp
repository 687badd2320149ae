#pragma once

#include "ui/render/poly_data.hpp"
#include "ui/render/velocity_field.hpp"

// Streamlines and arrows, by VTK's filters. Regions are in the velocity's coordinates, and results in space.
namespace savflow {

using Polylines = std::vector<std::vector<Point>>;

/// The flow within a slice, with the top speed that it has in `region`.
VelocityField withinPlane(const VelocityField& velocity, const Slice& plane, const Bounds& region);

/// Arrows of a plane flow, on a grid over `region`.
PolyData arrows(const VelocityField& velocity, const Bounds& region, double spacing);
/// Streamlines of a plane flow that cover `region`, about `spacing` apart, with arrowheads.
PolyData evenStreamlines(const VelocityField& velocity, const Bounds& region, double spacing);

/// Points in the fluid, spread over a box or along a line.
std::vector<Point> seedsIn(const VelocityField& velocity, const Bounds& box);
std::vector<Point> seedsAlong(const Segment& line);
/// Streamlines of a 3D flow, each about `reach` long to either side of its seed.
Polylines seededStreamlines(const VelocityField& velocity, const std::vector<Point>& seeds, double reach);
/// Lit tubes around lines in the fluid, with `nodal` for their scalars.
PolyData tubes(const Polylines& lines, double radius, const VelocityField& velocity,
               const std::vector<double>& nodal);

}  // namespace savflow
