#include "solver/solution/field_kind.hpp"

#include "solver/operators/discretisation.hpp"
#include "solver/solution/mode_fields.hpp"
#include "solver/solution/solution.hpp"

namespace savflow {

const FieldKind velocityField{.name = "velocity",
                              .label = "Velocity",
                              .symbol = "|u|",
                              .unit = "m/s",
                              .help = "The speed of the flow.",
                              .isVector = true,
                              .carriedOver = true};

const FieldKind pressureField{.name = "pressure",
                              .label = "Pressure",
                              .symbol = "p",
                              .unit = "Pa",
                              .help = "The pressure, times the density.",
                              .element = FieldKind::Element::Linear,
                              .hasSign = true,
                              .perDensity = true};

const FieldKind divergenceField{.name = "divergence",
                                .label = "Divergence",
                                .symbol = "∇·u",
                                .unit = "1/s",
                                .help = "The constrained divergence, which ε, β and s control.",
                                .element = FieldKind::Element::Linear,
                                .hasSign = true,
                                .derive = [](const Discretisation& discretisation, const Solution& solution) {
                                  return discretisation.constrainedDivergence(solution[velocityField]);
                                }};

const FieldKind errorSourceField{.name = "error_source",
                                 .label = "Source of error",
                                 .symbol = "η",
                                 .unit = "",
                                 .help =
                                     "Where the error of the results comes from, and so where finer cells "
                                     "would help. Its mean over the vertices is 1.",
                                 .element = FieldKind::Element::Linear};

const FieldKind temperatureField{.name = "temperature",
                                 .label = "Temperature",
                                 .symbol = "T",
                                 .unit = "K",
                                 .help = "The temperature of the fluid.",
                                 .carriedOver = true};
const FieldKind dyeField{.name = "dye",
                         .label = "Dye",
                         .symbol = "c",
                         .unit = "",
                         .help = "The concentration of the dye.",
                         .carriedOver = true};
const FieldKind swirlField{.name = "angular_velocity",
                           .label = "Angular velocity",
                           .symbol = "Ω",
                           .unit = "rad/s",
                           .help = "How fast the fluid turns about the axis.",
                           .hasSign = true,
                           .carriedOver = true};

const FieldKind& fieldOf(Carried scalar) {
  return scalar == Carried::Heat ? temperatureField : scalar == Carried::Dye ? dyeField : swirlField;
}

// A line registers the field of that name, which any file defines as `extern const`.
#define SAVFLOW_FIELD(kind)    \
  extern const FieldKind kind; \
  kinds.push_back(&(kind))

std::span<const FieldKind* const> fieldKinds() {
  static const std::vector<const FieldKind*> all = [] {
    std::vector<const FieldKind*> kinds;
    SAVFLOW_FIELD(velocityField);
    SAVFLOW_FIELD(pressureField);
    SAVFLOW_FIELD(divergenceField);
    SAVFLOW_FIELD(temperatureField);
    SAVFLOW_FIELD(dyeField);
    SAVFLOW_FIELD(swirlField);
    SAVFLOW_FIELD(errorSourceField);
    for (const ModeFields& mode : modeFields())
      kinds.insert(kinds.end(), {&mode.velocityReal, &mode.velocityImaginary, &mode.pressureReal,
                                 &mode.pressureImaginary});
    return kinds;
  }();
  return all;
}

}  // namespace savflow
