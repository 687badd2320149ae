#include "solver/case/queries.hpp"
#include "solver/monitors/monitor.hpp"

namespace savflow {
namespace {

/// How far each iterate of a steady solve is from the answer.
class Convergence final : public Monitor {
 public:
  explicit Convergence(const MonitorContext& context) {
    if (solvesSteady(context.setup)) names_ = {"residual", "reynolds_share"};
  }

  std::vector<std::string> columns() const override { return names_; }

  void measure(const Solution& solution, std::vector<double>& row) override {
    for (const std::string& name : names_) row.push_back(solution.number(name));
  }

 private:
  std::vector<std::string> names_;
};

}  // namespace

MonitorKind convergenceMonitor() {
  return {makeMonitor<Convergence>};
}

}  // namespace savflow
