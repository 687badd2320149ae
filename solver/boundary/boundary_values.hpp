#pragma once

#include <map>
#include <span>
#include <vector>

#include "solver/boundary/conditions.hpp"
#include "solver/boundary/constraints.hpp"

namespace savflow {

/// The given velocities, at Constraints::moving. Its arguments must outlive it.
class BoundaryValues {
 public:
  BoundaryValues(const Space& space, const std::vector<Boundary>& conditions, const Constraints& constraints);

  /// Writes [moving][dimension]. In a closed region, the small net flux that interpolation leaves is taken
  /// off the normal velocities, in proportion to them. Does not allocate.
  void evaluate(double time, std::span<double> values) const;

  int size() const { return static_cast<int>(constraints_.moving.size()) * space_.dimension; }
  /// The integral of a moving node's shape function times the outward normal.
  const Point& fluxWeight(std::size_t moving) const { return fluxWeight_[moving]; }
  bool dependsOnTime() const { return dependsOnTime_; }

  /// Throws InputError if, at this time, the case drives fluid into or out of a closed region.
  void requireBalance(double time) const;
  /// Throws InputError if a formula has no finite value at this time.
  void requireFinite(double time) const;

 private:
  struct PatchVelocity {
    VectorField formula;
    std::map<int, Point> steady;  ///< A profile or a rotation, at the mesh's nodes.
    bool moves;
    Point steadyAt(int meshNode) const { return steady.empty() ? Point{} : steady.at(meshNode); }
  };

  const Space& space_;
  const std::vector<Boundary>& conditions_;
  const Constraints& constraints_;
  std::vector<PatchVelocity> patches_;
  std::vector<Point> steady_;  ///< For each moving node.
  std::vector<Point> fluxWeight_;
  std::vector<std::vector<int>> movingInClosedRegion_;  ///< For each region; empty if it is open.
  bool dependsOnTime_ = false;
};

}  // namespace savflow
