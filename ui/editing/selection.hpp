#pragma once

namespace savflow {

/// One part of a Case.
struct Selection {
  enum class Kind { None, Domain, Body, Refinement, Probe };
  Kind kind = Kind::None;
  int index = 0;  ///< Into Geometry::bodies, Geometry::refinements or Case::probes.
  bool operator==(const Selection&) const = default;
};

}  // namespace savflow
