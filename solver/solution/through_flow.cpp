#include "solver/solution/through_flow.hpp"

#include "solver/case/queries.hpp"

namespace savflow {

ThroughFlow throughFlow(const Case& setup, const Summary& summary) {
  ThroughFlow flow;
  double in = 0, out = 0;
  const auto counts = [&](const std::string& name) {
    return setup.boundaries.at(name).type != BoundaryType::Periodic;
  };
  for (const std::string& name : openings(setup)) {
    const auto rate = summary.value("boundaries", name, "flow_rate"),
               pressure = summary.value("boundaries", name, "pressure");
    if (!rate || !pressure) continue;
    flow.openings.push_back({name, *rate, *pressure, 1});
    if (counts(name)) (*rate < 0 ? in : out) += std::abs(*rate);
  }
  if (!(in > 0 && out > 0)) return flow;
  double drop = 0;
  for (ThroughFlow::Opening& opening : flow.openings) {
    if (!counts(opening.name)) continue;
    opening.share = std::abs(opening.flowRate) / (opening.flowRate < 0 ? in : out);
    drop += (opening.flowRate < 0 ? opening.share : -opening.share) * opening.pressure;
  }
  flow.pressureDrop = drop;
  return flow;
}

}  // namespace savflow
