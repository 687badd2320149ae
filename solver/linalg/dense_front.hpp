#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "solver/base/memory.hpp"

namespace savflow {

class Team;

/// The lower triangle of a supernode's frontal matrix, by columns, in two pieces: its own columns,
/// which become L and D, and the update that goes to its parent.
class DenseFront {
 public:
  /// Told of each share of floating-point work, on any thread. It may throw to abandon the work.
  using Tally = std::function<void(double flops)>;

  /// `workspace` holds the own columns, so that fronts which follow each other reuse one piece of memory.
  DenseFront(int height, int width, std::vector<double>& workspace);

  /// Column j, to be indexed by the front's rows i >= j.
  double* column(int j) const {
    if (j < width_) return own_ + static_cast<std::size_t>(j) * height_;
    return update_.data() + static_cast<std::size_t>(j - width_) * (height_ - width_) - width_;
  }

  /// LDL^T of the own columns without pivoting, with D on the diagonal, and the Schur complement.
  /// Large products go to `team`, if there is one.
  void eliminate(Team* team, const Tally& tally);

  /// Writes the panels that sweeps.hpp describes, for vectors of `lanes` doubles.
  void pack(double* panels, int lanes) const;

  /// [height - width][height - width], by columns.
  AlignedArray takeUpdate() { return std::move(update_); }

  static double flops(int height, int width);

 private:
  void factorColumns(int begin, int end, Team* team, const Tally& tally);
  void subtractProduct(int pivotBegin, int pivotEnd, int begin, int end, Team* team, const Tally& tally);

  int height_, width_;
  double* own_;
  AlignedArray update_;
};

}  // namespace savflow
