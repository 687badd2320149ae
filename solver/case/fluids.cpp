#include "solver/case/fluids.hpp"

#include <array>

namespace savflow {
namespace {

struct NamedFluid {
  const char *name, *label;
  double density, dynamicViscosity;
};

// At 20 °C and one atmosphere, in SI units. Oil, honey and blood vary, and have typical values. Blood is at
// 37 °C, and Newtonian, as it is in large vessels.
constexpr std::array<NamedFluid, 10> namedFluids{{{"custom", "Custom", 0, 0},
                                                  {"water", "Water", 998.2, 1.002e-3},
                                                  {"air", "Air", 1.204, 1.82e-5},
                                                  {"seawater", "Seawater", 1025, 1.08e-3},
                                                  {"ethanol", "Ethanol", 789, 1.2e-3},
                                                  {"olive-oil", "Olive oil", 911, 0.084},
                                                  {"glycerol", "Glycerol", 1261, 1.41},
                                                  {"honey", "Honey", 1420, 10},
                                                  {"mercury", "Mercury", 13546, 1.55e-3},
                                                  {"blood", "Blood", 1060, 3.5e-3}}};

const NamedFluid& entryOf(const Fluid& fluid) {
  return namedFluids.at(static_cast<std::size_t>(fluid.name));
}

}  // namespace

const std::vector<Option::Choice>& fluidChoices() {
  static const std::vector<Option::Choice> all = [] {
    std::vector<Option::Choice> choices;
    choices.reserve(namedFluids.size());
    for (const NamedFluid& fluid : namedFluids) choices.push_back({fluid.name, fluid.label});
    return choices;
  }();
  return all;
}

std::optional<double> impliedDensity(const Fluid& fluid) {
  if (fluid.name == FluidName::Custom) return std::nullopt;
  return entryOf(fluid).density;
}

std::optional<double> impliedViscosity(const Fluid& fluid) {
  if (fluid.dynamicViscosity) return *fluid.dynamicViscosity / fluid.density;
  if (fluid.name == FluidName::Custom) return std::nullopt;
  return entryOf(fluid).dynamicViscosity / fluid.density;
}

void followEdit(std::string_view key, const Fluid& before, Fluid& fluid) {
  if (key == "fluid.viscosity" || (key == "fluid.dynamic_viscosity" && fluid.dynamicViscosity))
    fluid.name = FluidName::Custom;
  if (key == "fluid.viscosity" || (key == "fluid.name" && fluid.name != FluidName::Custom))
    fluid.dynamicViscosity.reset();
  if (key == "fluid.name") fluid.density = impliedDensity(fluid).value_or(fluid.density);
  if (key == "fluid.name" || key == "fluid.dynamic_viscosity" ||
      (key == "fluid.density" && impliedViscosity(before) == before.viscosity))
    fluid.viscosity = impliedViscosity(fluid).value_or(fluid.viscosity);
}

}  // namespace savflow
