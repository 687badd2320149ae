#include "ui/results/logged_run.hpp"

#include "solver/case/options.hpp"
#include "solver/case/queries.hpp"
#include "ui/common/strings.hpp"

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

QString LoggedRun::legendName() const {
  const Option& method = option("scheme.method");
  const auto scheme = std::ranges::find(method.choices, method.get(setup()), &Option::Choice::value);
  return QString("run %1: %2").arg(number).arg(solvesSteady(setup()) ? "steady" : toQt(scheme->label));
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
