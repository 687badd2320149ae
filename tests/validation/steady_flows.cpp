#include <numbers>

#include "solver/base/text.hpp"
#include "solver/case/case_file.hpp"
#include "solver/study/onset.hpp"
#include "tests/validation/checks.hpp"

namespace savflow::validation {
namespace {

Case freeStream(const std::string& body, const std::vector<std::string>& overrides) {
  return parseCase("geometry.body = [{ name = 'body', center = [0, 0], " + body + R"( }]
    geometry.domain = { shape = "rectangle", min = [-40, -40], max = [80, 40] }
    solve.kind = "steady"
    boundary.left = { type = "velocity", value = [1, 0] }
    boundary.top.type = "slip"
    boundary.bottom.type = "slip"
    boundary.right.type = "outflow"
    force = [{ boundary = "body", velocity = 1, length = 1 }])",
                   {}, overrides);
}

Case freeCylinder(double reynolds, std::vector<std::string> overrides = {}) {
  overrides.push_back("fluid.viscosity=" + exactText(1 / reynolds));
  return freeStream("shape = 'circle', radius = 0.5", overrides);
}

/// Wide enough to stand for an unbounded stream.
Case unboundedCylinder(double reynolds, std::vector<std::string> overrides) {
  overrides.insert(overrides.end(), {"geometry.domain.min=[-100, -100]", "geometry.domain.max=[100, 100]"});
  return freeCylinder(reynolds, overrides);
}

Stability stabilityOf(const Case& setup) {
  return solve(setup).summary().stability.value();
}

/// On the mesh and with the grad-div of the model that gave the references.
Case channel(double reynolds) {
  Case setup = parseCase(R"(
    mesh.file = "../../meshes/cylinder-3k.msh"
    fluid.viscosity = 1
    scheme.grad_div = 0.001
    solve.kind = "steady"
    boundary.inlet = { type = "velocity", value = ["6*y*(0.41-y)/0.41^2", 0] }
    boundary.outlet.type = "outflow"
    force = [{ boundary = "cylinder", velocity = 1, length = 0.1 }])",
                         SAVFLOW_VALIDATION_DIR "/channel.toml");
  setup.fluid.viscosity = 0.1 / reynolds;
  return setup;
}

Checks channelStability() {
  const Summary summary = solve(channel(100)).summary();
  const Stability::Mode mode = summary.stability.value().modes.at(0);
  const Onset onset = findOnset({{40, stabilityOf(channel(40))}, {50, stabilityOf(channel(50))}}).value();
  return {withinPercent(
              "Re 100: Cd, on the gallery's mesh",
              solve(example("cylinder", {"solve.kind=steady", "solve.checks=false"})).summary().forces[0].cd,
              2.940, 0.2),
          withinPercent("Re 100: growth", mode.growth, 2.416, 2),
          withinPercent("Re 100: frequency", mode.frequency, 2.775, 0.5),
          withinMargin("Onset, Re", orNan(onset.reynolds), 49.3, 1)};
}

Checks freeStreamStability() {
  const Stability::Mode mode = stabilityOf(freeCylinder(60)).modes.at(0);
  const Onset onset =
      findOnset({{45, stabilityOf(freeCylinder(45))}, {48, stabilityOf(freeCylinder(48))}}).value();
  const Case wide = unboundedCylinder(40, {"solve.checks=false"});
  return {withinPercent("Re 60: growth", mode.growth, 0.0467, 3),
          withinPercent("Re 60: angular frequency", 2 * std::numbers::pi * mode.frequency, 0.745, 0.5),
          withinPercent("Onset, Re", orNan(onset.reynolds), 46.7, 1),
          withinPercent("Onset, St", onset.frequency, 0.1167, 1),
          withinPercent("Re 40: Cd, in a square of 200 diameters", solve(wide).summary().forces[0].cd, 1.493,
                        1.5)};
}

Checks freeStreamShedding() {
  const Summary summary = solve(unboundedCylinder(100, {"solve.kind=transient", "time.end=300",
                                                        "initial.velocity=[1, \"0.3*exp(-(x-1)^2-y^2)\"]"}))
                              .summary();
  const auto reading = [&](const char* key) { return orNan(summary.value("forces", "body", key)); };
  return {withinPercent("mean Cd", reading("cd_mean"), 1.317, 1.5),
          withinPercent("St", reading("strouhal"), 0.165, 1.5),
          withinPercent("r.m.s. Cl", reading("cl_rms"), 0.222, 3)};
}

Summary airfoilAt(int angle, std::vector<std::string> overrides) {
  overrides.insert(overrides.end(), {"geometry.domain.min=[-10, -10]", "geometry.domain.max=[20, 10]",
                                     "fluid.viscosity=0.001"});
  return solve(freeStream("shape = 'naca', code = '0012', chord = 1, angle = " + std::to_string(angle),
                          overrides))
      .summary();
}

Checks airfoil() {
  const std::vector<std::string> steady{"solve.checks=false"}, inTime{"solve.kind=transient", "time.end=20"};
  const Summary level = airfoilAt(0, steady), low = airfoilAt(5, steady), high = airfoilAt(10, inTime),
                stalled = airfoilAt(15, inTime);
  const auto reading = [](const Summary& summary, const char* key) {
    return orNan(summary.value("forces", "body", key));
  };
  return {withinPercent("0°: Cd", level.forces[0].cd, 0.121, 5),
          withinMargin("0°: Cl", level.forces[0].cl, 0, 0.005),
          withinPercent("5°: Cd", low.forces[0].cd, 0.130, 5),
          withinPercent("5°: Cl", low.forces[0].cl, 0.247, 5),
          withinPercent("10°: mean Cd", reading(high, "cd_mean"), 0.165, 5),
          withinPercent("10°: mean Cl", reading(high, "cl_mean"), 0.414, 5),
          withinPercent("15°: mean Cd", reading(stalled, "cd_mean"), 0.284, 5),
          withinPercent("15°: mean Cl", reading(stalled, "cl_mean"), 0.677, 5),
          withinPercent("15°, against explicit steps: mean Cd", reading(stalled, "cd_mean"), 0.2816, 0.5),
          withinPercent("15°, against explicit steps: mean Cl", reading(stalled, "cl_mean"), 0.7006, 0.5),
          withinPercent("15°, against explicit steps: max Cl", reading(stalled, "cl_max"), 0.888, 0.5),
          withinPercent("15°, against explicit steps: St", reading(stalled, "strouhal"), 0.708, 0.5)};
}

Checks fastAirfoil() {
  const auto at = [](const char* viscosity, const char* accuracy) {
    return solve(freeStream("shape = 'naca', code = '0012', chord = 1",
                            {"geometry.domain.min=[-10, -10]", "geometry.domain.max=[20, 10]",
                             "solve.checks=false", viscosity, accuracy}))
        .summary();
  };
  const Summary refined = at("fluid.viscosity=1e-4", "solve.accuracy=0.01");
  const double cd = refined.forces[0].cd, error = orNan(refined.value("forces", "body", "cd_error"));
  return {withinPercent("Re 5000: Cd, on the default mesh",
                        at("fluid.viscosity=2e-4", "solve.accuracy=off").forces[0].cd, 0.052, 3),
          holds("Re 10,000: Cd, on " + std::to_string(refined.cells) + " cells", textWithError(cd, error, 0),
                "a bar within 1 %", error <= 0.01 * cd)};
}

Checks fastCavity() {
  const Summary summary = solve(example("cavity", {"fluid.viscosity=2e-4", "mesh.divisions=72"})).summary();
  const bool stable = summary.stability.value().stable;
  return {holds("From rest", std::to_string(summary.steps) + " iterations", "steady", summary.steady),
          holds("Stability", stable ? "stable" : "unstable", "stable", stable)};
}

}  // namespace

std::vector<Group> steadyGroups() {
  return {{"channel-stability", true, channelStability},
          {"free-stream-stability", false, freeStreamStability},
          {"free-stream-shedding", false, freeStreamShedding},
          {"naca-0012", false, airfoil},
          {"naca-0012-fast", false, fastAirfoil},
          {"cavity-5000", false, fastCavity}};
}

}  // namespace savflow::validation
