#include "solver/schemes/step_data.hpp"

namespace savflow {

StepData::StepData(const Discretisation& discretisation, int ticksInFlight)
    : discretisation_(discretisation),
      loads_(discretisation),
      slots_(loads_.dependsOnTime() || discretisation_.boundaryValues.dependsOnTime() ? ticksInFlight : 1),
      atStart_(discretisation_.boundaryValues.size()) {
  const int dimension = discretisation_.space.dimension;
  for (Slot& slot : slots_) {
    for (const Constraints::Moving& moving : discretisation_.constraints.moving)
      for (int axis = 0; axis < dimension; ++axis)
        slot.data.boundary.index.push_back(moving.node * dimension + axis);
    slot.data.boundary.value.resize(atStart_.size());
    loads_.evaluate(0, slot.data.loads);
  }
}

void StepData::reset(const Clock& clock, const Coefficients& coefficients) {
  columns_.emplace(discretisation_, coefficients);
  for (Slot& slot : slots_) {
    slot.tick = -1;
    evaluateBoundary(clock, clock.tick, slot.data);
  }
}

void StepData::evaluateBoundary(const Clock& clock, long tick, TickData& data) {
  std::vector<double>& values = data.boundary.value;
  discretisation_.boundaryValues.evaluate(clock.time(tick + 1), values);
  if (clock.theta(tick) < 1) {
    discretisation_.boundaryValues.evaluate(clock.time(tick), atStart_);
    for (std::size_t k = 0; k < values.size(); ++k) values[k] = 0.5 * (values[k] + atStart_[k]);
  }
  columns_->apply(values, data.boundaryColumns);
}

const TickData& StepData::at(const Clock& clock, long tick) {
  Slot& slot = slots_[tick % slots_.size()];
  if (slot.tick == tick) return slot.data;
  slot.tick = tick;
  if (discretisation_.boundaryValues.dependsOnTime()) evaluateBoundary(clock, tick, slot.data);
  if (loads_.dependsOnTime()) loads_.evaluate(clock.time(tick) + clock.h(), slot.data.loads);
  return slot.data;
}

}  // namespace savflow
