#include <cmath>

#include "solver/case/case_file.hpp"
#include "solver/study/comparison.hpp"
#include "tests/validation/checks.hpp"

namespace savflow::validation {
namespace {

/// Against a run with a tiny epsilon on the same mesh and step, which leaves only epsilon's error.
Checks penaltyOrders() {
  Study study{.setup = example("manufactured", {"mesh.divisions=12", "exact="}),
              .key = "scheme.epsilon",
              .values = {"0.01", "0.005", "1e-9"},
              .series = {{.label = "P-SAV"}}};
  for (const std::string s : {"1", "2", "3"})
    study.series.push_back(
        {.label = "SR-SAV, s = " + s, .overrides = {"scheme.method=sr-sav", "scheme.iterations=" + s}});
  const StudyTable table = solve(study);
  Checks checks;
  for (std::size_t series = 0; series < table.series.size(); ++series)
    for (const auto& [column, field] : {std::pair{"velocity_l2", "velocity"}, {"pressure_l2", "pressure"}})
      checks.push_back(withinMargin(table.series[series] + ", " + field,
                                    orNan(table.cell(3 * series + 1, column).order),
                                    std::max(1.0, static_cast<double>(series)), 0.1));
  return checks;
}

/// The orders between two meshes, with the cell size taken from the number of cells.
Checks spaceOrders(const std::string& label, const Case& setup, const std::vector<std::string>& coarse,
                   const std::vector<std::string>& fine) {
  const Summary a = solve(withOverrides(setup, coarse)).summary(),
                b = solve(withOverrides(setup, fine)).summary();
  const auto order = [&](std::optional<double> ErrorNorms::*error) {
    const auto measured = [&](const Summary& run) {
      return Measurement{std::pow(run.cells, -1.0 / run.dimension), orNan(run.errors.*error)};
    };
    return orNan(observedOrder(measured(a), measured(b)));
  };
  const std::string meshes = ", " + std::to_string(a.cells) + " to " + std::to_string(b.cells) + " cells";
  return {reachesOrder(label + ": velocity" + meshes, order(&ErrorNorms::velocityL2), 3, 0.2),
          reachesOrder(label + ": pressure" + meshes, order(&ErrorNorms::pressureL2), 2, 0.2)};
}

Checks planeSpaceOrders() {
  const Case square = example("manufactured", {"time.end=0.1", "time.step=1/500", "scheme.epsilon=1e-9"});
  Checks checks = spaceOrders("Example 1", square, {"mesh.divisions=12"}, {"mesh.divisions=24"});
  Case annulus = example("couette", {"solve.kind=transient", "fluid.viscosity=1", "time={end=3, step=0.05}",
                                     "scheme.order=1", "scheme.epsilon=1e-9", "scheme.grad_div=0"});
  annulus.initialVelocity = annulus.exact.velocity;
  for (const Check& check : spaceOrders("Couette, curved", annulus, {"mesh.size=0.16", "mesh.body_size=0.16"},
                                        {"mesh.size=0.06", "mesh.body_size=0.06"}))
    checks.push_back(check);
  return checks;
}

Case ethierSteinmanCase() {
  Case setup = parseCase(R"(
    title = "Ethier-Steinman"
    geometry.domain = { shape = "box", min = [-1, -1, -1], max = [1, 1, 1] }
    mesh.divisions = 4
    fluid.viscosity = 1
    scheme = { epsilon = 1e-9, grad_div = 0 }
    scales = { velocity = 1, length = 1 }
    time = { end = 0.1, step = 0.005 })");
  const auto component = [](const std::string& x, const std::string& y, const std::string& z) {
    return "(-pi/4*(exp(pi/4*" + x + ")*sin(pi/4*" + y + "+pi/2*" + z + ")+exp(pi/4*" + z + ")*cos(pi/4*" +
           x + "+pi/2*" + y + "))*exp(-pi^2/4*t))";
  };
  const VectorFormula u{component("x", "y", "z"), component("y", "z", "x"), component("z", "x", "y")};
  setup.initialVelocity = u;
  setup.exact = {u, "-(" + u[0] + "^2+" + u[1] + "^2+" + u[2] + "^2)/2"};
  for (const char* side : {"left", "right", "bottom", "top", "back", "front"})
    setup.boundaries[side] = {.type = BoundaryType::Velocity, .value = u};
  return setup;
}

Checks ethierSteinman() {
  const Case setup = ethierSteinmanCase();
  Checks checks = spaceOrders("In space", setup, {"mesh.divisions=4"}, {"mesh.divisions=8"});
  const StudyTable table = solve(Study{.setup = withOverrides(setup, {"exact="}),
                                       .key = "time.step",
                                       .values = {"1/200", "1/400", "1/3200"},
                                       .series = {schemeSeries("p-sav1"), schemeSeries("p-sav2"),
                                                  schemeSeries("sr-sav1"), schemeSeries("sr-sav2")}});
  for (std::size_t series = 0; series < table.series.size(); ++series)
    checks.push_back(withinMargin("In time: " + table.series[series],
                                  orNan(table.cell(3 * series + 1, "velocity_l2").order),
                                  series % 2 == 0 ? 1 : 2, 0.15));
  return checks;
}

/// With mean speed U the pressure falls by 8 nu U / R^2 per unit of length.
Checks hagenPoiseuille() {
  const Summary summary = solve(parseCase(R"toml(
    title = "Hagen-Poiseuille"
    geometry.domain = { shape = "cylinder", center = [1.5, 0, 0], axis = [1, 0, 0], radius = 0.5, length = 3 }
    mesh.size = 0.25
    fluid.viscosity = 0.1
    time = { end = 20, steady = 1e-5 }
    boundary.inlet = { type = "velocity", value = ["2*(1-(y^2+z^2)/0.25)", 0, 0] }
    boundary.outlet.type = "outflow"
    probe = [{ name = "a", at = [0.5, 0, 0] }, { name = "b", at = [2.5, 0, 0] }])toml"))
                              .summary();
  return {withinPercent("Pressure drop, " + std::to_string(summary.cells) + " curved cells",
                        summary.probes[0].pressure - summary.probes[1].pressure, 8 * 0.1 * 2 / 0.25, 0.5)};
}

}  // namespace

std::vector<Group> orderGroups() {
  return {{"penalty-orders", true, penaltyOrders},
          {"space-orders", true, planeSpaceOrders},
          {"ethier-steinman", true, ethierSteinman},
          {"hagen-poiseuille", true, hagenPoiseuille}};
}

}  // namespace savflow::validation
