#include "solver/solution/mode_fields.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <string>

#include "solver/solution/nodal_fields.hpp"

namespace savflow {

const std::array<ModeFields, 6>& modeFields() {
  static std::deque<std::string> names;
  static const std::array<ModeFields, 6> all = [] {
    std::array<ModeFields, 6> modes;
    for (std::size_t k = 0; k < modes.size(); ++k) {
      const auto part = [&](FieldKind kind, const char* suffix) {
        kind.name =
            names.emplace_back("mode" + std::to_string(k + 1) + "_" + std::string(kind.name) + suffix);
        kind.carriedOver = kind.listed = false;
        return kind;
      };
      modes[k] = {part(velocityField, "_real"), part(velocityField, "_imag"), part(pressureField, "_real"),
                  part(pressureField, "_imag")};
    }
    return modes;
  }();
  return all;
}

int modeCount(const Snapshot& snapshot) {
  return static_cast<int>(std::ranges::count_if(modeFields(), [&](const ModeFields& mode) {
    return !nodalField(snapshot, mode.velocityReal).empty();
  }));
}

Snapshot modeAsFlow(const Snapshot& snapshot, int mode, double phase) {
  Snapshot flow{.setup = snapshot.setup, .mesh = snapshot.mesh};
  const auto turn = [&](const FieldKind& kind, const FieldKind& real, const FieldKind& imaginary) {
    const std::span<double> values = addField(flow, kind);
    for (const auto& [part, weight] : {std::pair{&real, std::cos(phase)}, {&imaginary, -std::sin(phase)}}) {
      const std::span<const double> nodal = nodalField(snapshot, *part);
      for (std::size_t k = 0; k < nodal.size(); ++k) values[k] += weight * nodal[k];
    }
  };
  const ModeFields& fields = modeFields().at(mode);
  turn(velocityField, fields.velocityReal, fields.velocityImaginary);
  turn(pressureField, fields.pressureReal, fields.pressureImaginary);
  addField(flow, divergenceField);
  return flow;
}

}  // namespace savflow
