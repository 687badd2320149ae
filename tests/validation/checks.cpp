#include "tests/validation/checks.hpp"

#include <cmath>
#include <limits>

#include "solver/base/text.hpp"
#include "solver/case/case_file.hpp"
#include "solver/case/gallery.hpp"

namespace savflow::validation {

Check withinPercent(const std::string& quantity, double computed, double reference, double percent) {
  const double off = 100 * (computed / reference - 1);
  return {quantity,
          roundedText(computed, 5) + " (" + (off < 0 ? "-" : "+") +
              roundedText(std::round(1e3 * std::abs(off)) / 1e3, 2) + " %)",
          roundedText(reference, 7), roundedText(percent) + " %", std::abs(off) <= percent};
}

Check withinMargin(const std::string& quantity, double computed, double reference, double margin) {
  return {quantity, roundedText(computed), roundedText(reference, 7), "± " + roundedText(margin),
          std::abs(computed - reference) <= margin};
}

Check atMost(const std::string& quantity, double computed, double limit) {
  return {quantity, roundedText(computed, computed > 1 ? 6 : 2), roundedText(limit, 6), "no more",
          computed <= limit};
}

Check reachesOrder(const std::string& quantity, double computed, double theory, double margin) {
  return {quantity, roundedText(computed, 3), roundedText(theory), "≥ " + roundedText(theory - margin),
          computed >= theory - margin};
}

Check holds(const std::string& quantity, const std::string& computed, const std::string& wanted,
            bool passed) {
  return {quantity, computed, wanted, "", passed};
}

Case example(std::string_view name, const std::vector<std::string>& overrides) {
  return withOverrides(galleryCase(name), overrides);
}

Simulation start(const Case& setup) {
  return {setup, std::make_shared<const Mesh>(buildMesh(setup))};
}

Simulation solve(const Case& setup) {
  Simulation simulation = start(setup);
  while (!simulation.finished()) simulation.step();
  for (const Notice& notice : simulation.notices())
    if (notice.severity == Notice::Severity::Unreliable)
      throw std::runtime_error(setup.title + ": " + notice.message);
  return simulation;
}

StudyTable solve(const Study& study) {
  StudyTable table = runStudy(study);
  for (std::size_t row = 0; row < table.rows.size(); ++row)
    if (table.rows[row].status != StudyRow::Status::Finished)
      throw std::runtime_error(table.rowName(row) + ": " + table.rows[row].message);
  return table;
}

Checks sheddingChecks(const std::string& label, const Summary& summary, double drag, double lift,
                      double strouhal) {
  const ForceSummary& force = summary.forces.at(0);
  return {withinPercent(label + "max Cd", orNan(force.cdMax), 3.2274, drag),
          withinPercent(label + "max Cl", orNan(force.clMax), 0.9866, lift),
          withinPercent(label + "St", orNan(force.strouhal), 0.3018, strouhal)};
}

double orNan(std::optional<double> value) {
  return value.value_or(std::numeric_limits<double>::quiet_NaN());
}

}  // namespace savflow::validation
