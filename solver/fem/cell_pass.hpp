#pragma once

#include <algorithm>
#include <vector>

#include "solver/base/memory.hpp"
#include "solver/fem/cell_kernel.hpp"
#include "solver/fem/discretisation.hpp"

namespace savflow {

/// Runs the cell kernel over the mesh, on precomputed geometry, with all threads and ranks. Does not
/// allocate.
///
/// Each thread has a compact share of the cells. A node belongs to the first thread that touches it; later
/// ones add into spare slots past the end of the load, which are added in afterwards.
class CellPass {
 public:
  explicit CellPass(const Discretisation& discretisation);

  /// A load for run(): [space.size()][2], and the spare slots.
  AlignedArray makeLoad() const { return AlignedArray(2 * loadSize_); }

  /// Sets the velocity rows of `load` to the pairs (mass M u, N(w)), with N(w) = (w.grad)w + (div w)w.
  void run(const CellInput& input, double* load, CellSums* sums);

  const CellKernels& kernels() const { return kernels_; }

 private:
  struct Range {
    int begin, end;
  };
  struct alignas(64) Part {
    Range batches;
    std::vector<Range> entries;  ///< The rows of the load that only it writes.
    CellSums sums;
  };
  struct Spare {
    int entry, ownersEntry;
  };

  void storeGeometry();
  void assignTargets();
  /// The cell in a lane. The last batch is filled up with repeats, which get no weight.
  int cellAt(std::size_t place) const { return on_.ownCells[std::min(place, on_.ownCells.size() - 1)]; }

  const Discretisation& on_;
  CellKernels kernels_ = cellKernels();
  std::vector<CellBatch> batches_;
  AlignedArray geometry_;
  std::vector<int> sources_, targets_;
  std::vector<Part> parts_;
  std::vector<Spare> spares_;
  std::size_t loadSize_ = 0;
};

}  // namespace savflow
