#pragma once

#include "solver/accuracy/recovery.hpp"
#include "solver/space/jets.hpp"

#include <array>
#include <span>
#include <vector>

namespace savflow {

/// What the space misses of a field, as a function. Its arguments must outlive it.
class MissedPart {
 public:
  MissedPart(const Space& space, const Bubbles& bubbles, const Recovery& recovery)
      : space_(space), bubbles_(bubbles), recovery_(recovery) {}

  /// In the shares of the cell's vertices.
  std::array<Jet, 4> at(const CellPoint& point, int cell) const;
  /// Adds `factor` times the samples of it, to the vertices of the mesh.
  void addSampled(std::span<const Sample> samples, double factor, std::vector<double>& atVertices) const;

 private:
  const Space& space_;
  const Bubbles& bubbles_;
  const Recovery& recovery_;
};

/// The same for the samples of a vector of the space.
void addSampled(const Space& space, std::span<const Sample> samples, std::span<const double> adjoint,
                std::vector<double>& atVertices);

}  // namespace savflow
