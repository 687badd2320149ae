#pragma once

#include <string>
#include <vector>

#include "solver/mesh/locator.hpp"
#include "solver/run/snapshot.hpp"

// Quantities derived from a snapshot. These functions are safe on any thread.
namespace savflow {

enum class Quantity {
  Speed,
  VelocityX,
  VelocityY,
  VelocityZ,
  Pressure,
  Divergence,           ///< The constrained one, which epsilon, beta and s control.
  PointwiseDivergence,  ///< The one that the mesh controls.
  Vorticity,            ///< Its z component in 2D, its magnitude in 3D.
  QCriterion,
  VelocityError,  ///< |u - exact|
  PressureError,  ///< p - exact, with the mean removed
};

/// Whether the snapshot has it: the errors need an exact solution, and VelocityZ needs 3D.
bool hasQuantity(const Snapshot& snapshot, Quantity quantity);

/// A value per node. Derivatives are averaged over the cells around the node.
std::vector<double> nodalValues(const Snapshot& snapshot, Quantity quantity);
std::vector<Point> nodalVorticity(const Snapshot& snapshot);

double interpolate(const Mesh& mesh, const std::vector<double>& nodal, const Location& location);
Point interpolate(const Mesh& mesh, const std::vector<Point>& nodal, const Location& location);

struct SurfaceSample {
  Point position{};
  double arcLength = 0;  ///< Along the boundary in 2D; 0 in 3D.
  double pressure = 0;
  /// Wall shear stress, times the density. In 2D it is signed: positive where the flow beside the wall
  /// runs the way that the samples do, with the fluid on their left.
  double shear = 0;
};

/// The nodes of a boundary, in 2D in order along it. Throws InputError if there is none of that name.
std::vector<SurfaceSample> surfaceSamples(const Snapshot& snapshot, const std::string& boundary);

}  // namespace savflow
