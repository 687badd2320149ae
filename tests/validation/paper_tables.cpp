#include <numbers>

#include "solver/base/text.hpp"
#include "solver/study/paper.hpp"
#include "tests/validation/checks.hpp"

namespace savflow::validation {
namespace {

/// What an independent P2-P1 model of the schemes gives on the same mesh: [table][series], by column.
/// Where it has no entry, the paper's printed value is the reference.
using ModelColumns = std::map<std::string, std::vector<double>>;
// clang-format off
const std::vector<std::vector<ModelColumns>> model{
    {{{"velocity_max", {1.861e-3, 9.612e-4, 4.885e-4, 2.469e-4}},
      {"pressure_l2", {7.197e-2, 3.527e-2, 1.732e-2, 8.564e-3}}},
     {}},
    {{{"velocity_max", {6.593e-3, 1.635e-3, 4.096e-4, 1.039e-4}},
      {"pressure_l2", {9.674e-3, 2.839e-3, 7.608e-4, 1.998e-4}},
      {"divergence_max", {8.52e-6, 8.44e-6, 8.42e-6, 8.42e-6}}},
     {{"velocity_max", {6.591e-3, 1.633e-3, 4.077e-4, 1.020e-4}},
      {"pressure_l2", {9.674e-3, 2.839e-3, 7.608e-4, 1.996e-4}}}},
    {{{"velocity_max", {2.048e-2, 1.124e-2, 5.916e-3, 3.039e-3}},
      {"pressure_l2", {7.264e-2, 4.043e-2, 2.147e-2, 1.108e-2}},
      {"divergence_max", {7.13e-2, 3.86e-2, 2.01e-2, 1.03e-2}}},
     {{"velocity_max", {6.207e-4, 1.670e-4, 4.599e-5, 1.600e-5}},
      {"pressure_l2", {3.026e-3, 8.271e-4, 2.197e-4, 6.796e-5}},
      {"divergence_max", {1.75e-3, 4.56e-4, 1.16e-4, 2.94e-5}}}},
    {{{"velocity_max", {6.220e-2, 3.244e-2, 1.657e-2, 8.370e-3}},
      {"pressure_l2", {1.091e-1, 4.031e-2, 1.710e-2, 7.850e-3}}},
     {}},
    {{{"velocity_max", {5.736e-3, 1.416e-3, 3.531e-4, 8.838e-5}},
      {"pressure_l2", {1.483e-2, 2.663e-3, 4.517e-4, 1.184e-4}},
      {"divergence_max", {5.18e-6, 5.05e-6, 4.95e-6, 4.88e-6}}},
     {{"velocity_max", {5.736e-3, 1.416e-3, 3.531e-4, 8.834e-5}},
      {"pressure_l2", {1.486e-2, 2.728e-3, 5.781e-4, 1.341e-4}}}},
};
// clang-format on

Check checkCell(const std::string& quantity, const StudyCell& cell, const std::string& column,
                const ModelColumns& modelled, std::size_t position) {
  const double computed = orNan(cell.value), printed = orNan(cell.printed);
  const auto found = modelled.find(column);
  if (found != modelled.end()) {
    Check check = withinPercent(quantity, computed, found->second[position], 3);
    if (cell.printed) check.reference += " (paper " + roundedText(printed) + ")";
    return check;
  }
  // The error is a multiple of the flow, whose L2 norm is pi sqrt(2) times its largest value.
  if (column == "velocity_l2") {
    Check check =
        withinPercent(quantity, computed,
                      std::numbers::pi * std::numbers::sqrt2 * modelled.at("velocity_max")[position], 3);
    check.reference += " (paper " + roundedText(printed) + ")";
    return check;
  }
  // SR-SAV's divergence is near round-off, so only its bound means anything.
  Check check = column == "divergence_max" ? atMost(quantity, computed, printed)
                                           : withinPercent(quantity, computed, printed, 10);
  check.reference = "paper " + check.reference;
  return check;
}

Checks checkTable(std::size_t number) {
  const Study study = paperTables().at(number);
  const StudyTable table = solve(study);
  Checks checks;
  for (const StudyColumn& column : table.columns) {
    for (std::size_t row = 0; row < table.rows.size(); ++row) {
      const StudyCell& cell = table.cell(row, column.name);
      if (!cell.printed && !model[number][table.rows[row].series].contains(column.name)) continue;
      checks.push_back(checkCell(column.label + ": " + table.rowName(row), cell, column.name,
                                 model[number][table.rows[row].series], row % study.values.size()));
    }
  }
  return checks;
}

}  // namespace

std::vector<Group> paperGroups() {
  std::vector<Group> groups;
  for (std::size_t number = 0; number < model.size(); ++number)
    groups.push_back(
        {"table-" + std::to_string(number + 1), number == 4, [number] { return checkTable(number); }});
  return groups;
}

}  // namespace savflow::validation
