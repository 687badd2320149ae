#include <array>

#include "solver/monitors/monitor.hpp"

namespace savflow {
namespace {

/// The columns that every history starts with, whatever its driver.
class FlowNumbers final : public Monitor {
 public:
  explicit FlowNumbers(const MonitorContext& /*context*/) {}

  std::vector<std::string> columns() const override {
    std::vector<std::string> all{"time"};
    all.insert(all.end(), names.begin(), names.end());
    return all;
  }

  void measure(const Solution& solution, std::vector<double>& row) override {
    row.push_back(solution.time);
    for (const std::string_view name : names) row.push_back(solution.number(name));
  }

 private:
  static constexpr std::array<std::string_view, 6> names{"dt", "kinetic_energy", "sav_energy",
                                                         "q",  "divergence_max", "courant"};
};

}  // namespace

MonitorKind flowNumbersMonitor() {
  return {makeMonitor<FlowNumbers>};
}

}  // namespace savflow
