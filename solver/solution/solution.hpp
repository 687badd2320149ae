#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "solver/solution/field_kind.hpp"

namespace savflow {

/// The flow as a driver has it now, in the numbering of its Space. It does not own the fields: they are
/// good until the driver next advances. Setting what is there already does not allocate.
struct Solution {
  struct Field {
    const FieldKind* kind;
    std::span<const double> values;  ///< [nodeCount or vertexCount][1 or dimension]
  };
  struct Number {
    std::string_view name;  ///< A literal.
    double value;
  };

  /// Empty if there is no such field.
  std::span<const double> operator[](const FieldKind& kind) const;
  void set(const FieldKind& kind, std::span<const double> values);
  /// Zero if the driver has no such number.
  double number(std::string_view name) const;
  void set(std::string_view name, double value);

  double time = 0;
  std::vector<Field> fields;
  std::vector<Number> numbers;

  /// In second order the pressure and the forces are solved for in the middle of a step. They are carried
  /// to `time` by adding `reach` times their change since the step before.
  double solvedAt = 0, reach = 0;
  std::span<const double> solvedPressure;  ///< [vertexCount]: at `solvedAt`, less the reference pressure
};

}  // namespace savflow
