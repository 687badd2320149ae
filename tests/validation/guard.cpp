#include <algorithm>
#include <cmath>

#include "solver/base/text.hpp"
#include "tests/validation/checks.hpp"

namespace savflow::validation {
namespace {

bool isMarked(const Simulation& simulation) {
  return std::any_of(simulation.notices().begin(), simulation.notices().end(),
                     [](const Notice& notice) { return notice.severity == Notice::Severity::Unreliable; });
}

/// A mark stays, so a run can stop at it.
Checks fixedSteps() {
  Checks checks;
  for (int perSecond = 100; perSecond <= 1000; perSecond += 100) {
    const std::string step = "1/" + std::to_string(perSecond);
    Simulation simulation = start(example("cylinder", {"time.step=" + step}));
    while (!simulation.finished() && !isMarked(simulation)) simulation.step();
    const Checks values = sheddingChecks("", simulation.summary(), 0.5, 2, 0.5);
    const bool right = std::all_of(values.begin(), values.end(), std::mem_fn(&Check::passed));
    const std::string outcome = isMarked(simulation) ? "marked at t = " + roundedText(simulation.time(), 3)
                                                     : (right ? "right" : "wrong, and not marked");
    checks.push_back(holds("Δt = " + step, outcome, "right or marked", right || isMarked(simulation)));
  }
  return checks;
}

/// solve() throws if the run is marked; q is checked here too, so that a lax guard cannot pass.
Checks hardCases() {
  Checks checks;
  const auto add = [&](const std::string& label, const std::string& change, std::optional<bool> tooCoarse) {
    const Simulation simulation = solve(example("cylinder", {change, "scales="}));
    const History& history = simulation.history();
    const std::size_t column = history.findColumn("q").value();
    double drift = 0;
    for (std::size_t row = 0; row < history.rowCount(); ++row)
      drift = std::max(drift, std::abs(history.at(row, column) - 1));
    checks.push_back(holds(
        label,
        "t = " + roundedText(simulation.time()) + " in " + std::to_string(history.rowCount()) + " steps",
        "sound to t = 8", std::abs(simulation.time() - 8) < 1e-9));
    checks.push_back(atMost(label + ": largest drift of q", drift, 0.01));
    if (!tooCoarse) return;
    const bool warned =
        std::any_of(simulation.notices().begin(), simulation.notices().end(),
                    [](const Notice& notice) { return notice.message.find("coarse") != std::string::npos; });
    checks.push_back(holds(label + ": warns of a coarse mesh", warned ? "yes" : "no",
                           *tooCoarse ? "yes" : "no", warned == *tooCoarse));
  };
  add("Re 20", "fluid.viscosity=0.1/20", false);
  add("Re 100", "fluid.viscosity=0.1/100", false);
  add("Re 500", "fluid.viscosity=0.1/500", std::nullopt);
  add("Re 2000", "fluid.viscosity=0.1/2000", true);
  add("Cut off at x = 0.6", "geometry.domain.max.0=0.6", std::nullopt);
  return checks;
}

/// The same speeds, with lengths, times and the viscosity multiplied by the factor.
Case scaledCylinder(double factor) {
  Case setup = example("cylinder", {"scales=", "probe="});
  setup.geometry.domain->max = factor * setup.geometry.domain->max;
  Shape& body = setup.geometry.bodies.front();
  body.center = factor * body.center;
  for (double* value : {&body.radius, &*setup.mesh.size, &*setup.mesh.bodySize, &setup.fluid.viscosity,
                        &*setup.forces.front().length})
    *value *= factor;
  setup.time.end = factor;
  return setup;
}

Checks scaling() {
  const ForceSummary plain = solve(scaledCylinder(1)).summary().forces.at(0);
  Checks checks;
  for (const double factor : {1e3, 1e-3}) {
    const ForceSummary scaled = solve(scaledCylinder(factor)).summary().forces.at(0);
    const std::string label = "Lengths × " + roundedText(factor) + ": change in ";
    checks.push_back(atMost(label + "Cd", std::abs(scaled.cd - plain.cd), 1e-5));
    checks.push_back(atMost(label + "Cl", std::abs(scaled.cl - plain.cl), 1e-5));
  }
  return checks;
}

}  // namespace

std::vector<Group> guardGroups() {
  return {{"fixed-steps", false, fixedSteps}, {"hard-cases", false, hardCases}, {"scaling", false, scaling}};
}

}  // namespace savflow::validation
