#include "solver/study/paper.hpp"

#include "solver/case/gallery.hpp"

namespace savflow {
namespace {

using Column = std::vector<double>;

StudySeries printed(const std::string& scheme, const Column& velocity, const Column& pressure,
                    const Column& divergence = {}, const char* velocityNorm = "velocity_max") {
  StudySeries series = schemeSeries(scheme);
  series.printed = {{velocityNorm, velocity}, {"pressure_l2", pressure}, {"divergence_max", divergence}};
  return series;
}

}  // namespace

std::vector<Study> paperTables() {
  const Case example1 = galleryCase("manufactured"), example2 = galleryCase("taylor-green");
  Case shortSteps = example1;
  shortSteps.time.step = 1.0 / 128;
  const std::vector<std::string> steps{"1/4", "1/8", "1/16", "1/32"};
  const std::string mesh = "The paper gives no mesh; this one has 96 × 96 squares, each cut in two.";
  // clang-format off
  return {
      {"Table 1: Example 1, first order", mesh, example1, "time.step", steps,
       {printed("p-sav1", {1.94e-3, 9.97e-4, 5.02e-4, 2.51e-4}, {7.22e-2, 3.57e-2, 1.82e-2, 1.01e-2}),
        printed("projection", {4.91e-2, 4.13e-2, 3.10e-2, 2.00e-2}, {3.57e-1, 3.12e-1, 2.50e-1, 1.72e-1})}},
      {"Table 2: Example 1, second order", mesh, example1, "time.step", steps,
       {printed("p-sav2", {6.59e-3, 1.63e-3, 4.09e-4, 1.03e-4}, {1.25e-2, 3.23e-3, 9.00e-4, 2.53e-4},
                {8.85e-6, 8.78e-6, 8.76e-6, 8.75e-6}),
        printed("sr-sav2", {6.59e-3, 1.63e-3, 4.09e-4, 1.00e-4}, {1.25e-2, 3.24e-3, 8.99e-4, 2.50e-4},
                {5.60e-9, 1.48e-9, 3.90e-10, 6.94e-11})}},
      {"Table 3: Example 1, the penalty ε, at Δt = 1/128",
       mesh + " For P-SAV's pressure at ε = 0.025 the paper prints 2.15E-4; its orders show that 2.15E-2 is meant.",
       shortSteps, "scheme.epsilon", {"0.1", "0.05", "0.025", "0.0125"},
       {printed("p-sav2", {2.05e-2, 1.13e-2, 5.93e-3, 3.05e-3}, {7.29e-2, 4.05e-2, 2.15e-2, 1.10e-2},
                {7.13e-2, 3.86e-2, 2.01e-2, 1.03e-2}),
        printed("sr-sav2", {6.70e-4, 1.86e-4, 5.05e-5, 1.33e-5}, {3.02e-3, 8.21e-4, 2.18e-4, 5.72e-5},
                {1.75e-3, 4.56e-4, 1.17e-4, 2.95e-5})}},
      {"Table 4: Example 2, first order", mesh, example2, "time.step", steps,
       {printed("p-sav1", {6.22e-2, 3.24e-2, 1.65e-2, 8.35e-3}, {1.02e-1, 4.03e-2, 1.72e-2, 7.84e-3}),
        printed("projection", {5.87e-2, 3.06e-2, 1.56e-2, 7.94e-3}, {1.53e-2, 7.09e-3, 3.32e-3, 1.59e-3})}},
      {"Table 5: Example 2, second order",
       mesh + " The paper heads its velocity column as the largest error, but its values are those of the L² norm, "
              "which is π√2 times larger. They are shown beside that.",
       example2, "time.step", steps,
       {printed("p-sav2", {2.56e-2, 6.43e-3, 1.73e-3, 4.56e-4}, {1.49e-2, 2.77e-3, 7.26e-4, 1.85e-4},
                {6.64e-6, 6.47e-6, 6.32e-6, 6.17e-6}, "velocity_l2"),
        printed("sr-sav2", {2.53e-2, 6.18e-3, 1.46e-3, 3.53e-4}, {1.49e-2, 2.77e-3, 7.00e-4, 1.75e-4},
                {2.83e-9, 5.51e-10, 1.30e-10, 3.24e-11}, "velocity_l2")}},
  };
  // clang-format on
}

std::vector<PaperFigure> paperFigures() {
  return {{.title = "Figure 1: the energies of Example 2",
           .note = "Both energies fall, and the modified one nears the original as the step shrinks.",
           .setup = galleryCase("taylor-green"),
           .runs = {{"long", "Δt = 1/4", {"time.step=1/4"}}, {"short", "Δt = 1/32", {"time.step=1/32"}}},
           .curves = {"kinetic_energy", "sav_energy"}},
          {.title = "Figure 2: flow past the cylinder",
           .note = "The paper's Re = 1000 means a viscosity of 1/1000. On the diameter, Re is 100.",
           .setup = galleryCase("cylinder"),
           .runs = {{"cylinder", "Δt = 1/1500", {"time.step=1/1500", "time.end=2"}}},
           .pictures = {0.5, 1, 2}}};
}

}  // namespace savflow
