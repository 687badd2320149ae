#include "ui/results/logged_run.hpp"

namespace savflow {

LoggedRun LoggedRun::of(const Simulation& simulation) {
  LoggedRun run{.summary = simulation.summary(),
                .state = std::make_shared<const SavedState>(simulation.save())};
  run.record->update(simulation.history(), 0);
  run.record->setup = simulation.setup();
  run.record->dimension = simulation.mesh()->dimension;
  run.frames.add(simulation.snapshot());
  return run;
}

std::size_t LoggedRun::bytes() const {
  std::size_t numbers = record->time.size() * record->columns.size();
  if (state) {
    numbers += state->history.values.size();
    for (const auto& [name, values] : state->arrays) numbers += values.size();
  }
  return frames.bytes() + sizeof(double) * numbers;
}

}  // namespace savflow
