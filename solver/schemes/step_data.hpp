#pragma once

#include <optional>
#include <vector>

#include "solver/operators/dirichlet_columns.hpp"
#include "solver/operators/loads.hpp"
#include "solver/schemes/flow_state.hpp"

namespace savflow {

/// What the case gives for one tick of a SAV scheme.
struct TickData {
  SparseVector boundary;         ///< theta g(end) + (1 - theta) g(start), at the moving nodes
  SparseVector boundaryColumns;  ///< The step matrix times that.
  Loads::Values loads;           ///< At the tick's start plus h.
};

/// Evaluates each tick's data once, however many levels ask for it, and only once in all if it is constant.
class StepData {
 public:
  /// Levels may be up to `ticksInFlight` - 1 ticks apart.
  StepData(const Discretisation& discretisation, int ticksInFlight);

  /// Forgets all ticks.
  void reset(const Clock& clock, const Coefficients& coefficients);
  /// On a desktop it does not allocate.
  const TickData& at(const Clock& clock, long tick);

 private:
  struct Slot {
    long tick = -1;
    TickData data;
  };

  void evaluateBoundary(const Clock& clock, long tick, TickData& data);

  const Discretisation& discretisation_;
  Loads loads_;
  std::optional<DirichletColumns> columns_;
  std::vector<Slot> slots_;
  std::vector<double> atStart_;
};

}  // namespace savflow
