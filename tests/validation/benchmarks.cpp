#include <algorithm>

#include "solver/base/text.hpp"
#include "solver/solution/quantities.hpp"
#include "tests/validation/checks.hpp"

namespace savflow::validation {
namespace {

double pressureDrop(const Summary& summary) {
  return summary.probes.at(0).pressure - summary.probes.at(1).pressure;
}

Check sizeOf(const Summary& summary, bool mustBeSteady = false) {
  return holds("The run",
               std::to_string(summary.cells) + " cells, " + std::to_string(summary.steps) +
                   (mustBeSteady ? " iterations" : " steps to t = " + roundedText(summary.time)),
               mustBeSteady ? "steady" : "sound", mustBeSteady ? summary.steady : !summary.unreliable);
}

Checks steadyCylinder() {
  const Summary summary = solve(example("dfg-2d-1")).summary();
  return {sizeOf(summary, true), withinPercent("Cd", summary.forces[0].cd, 5.579535, 0.01),
          withinPercent("Cl", summary.forces[0].cl, 0.0106189, 0.1),
          withinPercent("Δp", pressureDrop(summary), 0.117520, 0.1)};
}

Checks sheddingCylinder() {
  Checks checks;
  const auto add = [&](const std::string& label, const std::vector<std::string>& overrides) {
    Summary summary = solve(example("cylinder", overrides)).summary();
    for (const Check& check : sheddingChecks(label, summary, 0.5, 2, 0.5)) checks.push_back(check);
    return summary;
  };
  add("P-SAV, Δt = 1/1500: ", {"time.step=1/1500"});
  add("SR-SAV, Δt = 1/1500: ", {"time.step=1/1500", "scheme.method=sr-sav"});
  add("P-SAV, automatic explicit step: ", {"scheme.convection=explicit"});
  const Summary automatic = add("P-SAV, automatic step: ", {});
  checks.push_back(atMost("P-SAV, automatic step: steps", static_cast<double>(automatic.steps), 5000));
  return checks;
}

Checks fineCylinder() {
  const Summary summary = solve(example("dfg-2d-2-fine")).summary();
  Checks checks = sheddingChecks("", summary, 0.1, 0.25, 0.1);
  checks.insert(checks.begin(), sizeOf(summary));
  return checks;
}

Checks swellingFlow() {
  const Simulation simulation = solve(example("dfg-2d-3"));
  const History& history = simulation.history();
  Checks checks{sizeOf(simulation.summary())};
  const auto addPeak = [&](const std::string& label, const char* name, double value, double percent,
                           double time) {
    const std::size_t column = history.findColumn(name).value();
    std::size_t peak = 0;
    for (std::size_t row = 0; row < history.rowCount(); ++row)
      if (history.at(row, column) > history.at(peak, column)) peak = row;
    checks.push_back(withinPercent(label, history.at(peak, column), value, percent));
    checks.push_back(withinMargin("Time of " + label, history.at(peak, 0), time, 0.02));
  };
  addPeak("max Cd", "cylinder_cd", 2.950922, 0.2, 3.93625);
  addPeak("max Cl", "cylinder_cl", 0.47795, 2, 5.693125);
  checks.push_back(withinPercent("Δp at t = 8", pressureDrop(simulation.summary()), -0.1116, 1));
  return checks;
}

Checks cylinderInDuct() {
  const Summary summary = solve(example("dfg-3d-1z", {"solve.checks=false"})).summary();
  return {sizeOf(summary, true), withinPercent("Cd", summary.forces[0].cd, 6.185333, 0.2),
          withinPercent("Cl", summary.forces[0].cl, 0.009401, 10),
          withinPercent("Δp", pressureDrop(summary), 0.1710, 2)};
}

Checks cavity() {
  const Simulation simulation = solve(example("cavity"));
  const std::shared_ptr<const Snapshot> flow = simulation.snapshot();
  const Locator locator(*flow->mesh);
  Checks checks{sizeOf(simulation.summary(), true)};
  // A component of the velocity along the middle line across it.
  const auto addExtremum = [&](const std::string& label, int component, double value, double place) {
    constexpr int samples = 10'000;
    double extremum = 0, where = 0;
    for (int i = 1; i < samples; ++i) {
      Point point{0.5, 0.5, 0};
      point[1 - component] = static_cast<double>(i) / samples;
      const double speed = interpolate(*flow->mesh, flow->velocity, locator.find(point).value())[component];
      if (speed / value <= extremum / value) continue;
      extremum = speed;
      where = point[1 - component];
    }
    checks.push_back(withinPercent(label, extremum, value, 1));
    checks.push_back(withinPercent("Place of " + label, where, place, 1));
  };
  addExtremum("min u on x = ½", 0, -0.3885698, 0.1717);
  addExtremum("max v on y = ½", 1, 0.3769447, 0.1578);
  addExtremum("min v on y = ½", 1, -0.5270771, 0.909);
  return checks;
}

/// Where the wall shear changes sign, from left to right, past the small eddy in the corner of the step.
std::vector<double> shearZeros(const Snapshot& flow, const std::string& wall) {
  const std::vector<SurfaceSample> samples = surfaceSamples(flow, wall);
  std::vector<double> zeros;
  for (std::size_t i = 1; i < samples.size(); ++i) {
    const SurfaceSample &a = samples[i - 1], &b = samples[i];
    if (a.position[0] > 1 && (a.shear > 0) != (b.shear > 0))
      zeros.push_back(std::lerp(a.position[0], b.position[0], a.shear / (a.shear - b.shear)));
  }
  std::sort(zeros.begin(), zeros.end());
  return zeros;
}

Checks backwardStep() {
  const Simulation simulation = solve(example("backward-step"));
  const std::shared_ptr<const Snapshot> flow = simulation.snapshot();
  const std::vector<double> lower = shearZeros(*flow, "bottom"), upper = shearZeros(*flow, "top");
  if (lower.size() != 1 || upper.size() != 2)
    throw std::runtime_error("The wall shear changes sign " + std::to_string(lower.size()) +
                             " times below and " + std::to_string(upper.size()) +
                             " times above, not once and twice.");
  return {sizeOf(simulation.summary(), true), withinPercent("Lower wall reattaches", lower[0], 6.10, 2),
          withinPercent("Upper bubble starts", upper[0], 4.85, 2),
          withinPercent("Upper bubble ends", upper[1], 10.48, 2)};
}

}  // namespace

std::vector<Group> benchmarkGroups() {
  return {{"dfg-2d-1", false, steadyCylinder},    {"dfg-2d-2", false, sheddingCylinder},
          {"dfg-2d-2-fine", false, fineCylinder}, {"dfg-2d-3", false, swellingFlow},
          {"dfg-3d-1z", false, cylinderInDuct},   {"cavity", false, cavity},
          {"backward-step", false, backwardStep}};
}

}  // namespace savflow::validation
