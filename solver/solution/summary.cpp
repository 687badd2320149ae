#include "solver/solution/summary.hpp"

#include <algorithm>
#include <utility>

namespace savflow {
namespace {

Point pointOf(const std::vector<double>& values) {
  Point point{};
  std::copy_n(values.begin(), std::min(values.size(), point.size()), point.begin());
  return point;
}

}  // namespace

std::vector<double> Summary::values(std::string_view group, std::string_view owner,
                                    std::string_view key) const {
  for (const Reading& reading : readings)
    if (reading.owner == owner && reading.key == key && reading.group == group) return reading.values;
  return {};
}

std::optional<double> Summary::value(std::string_view group, std::string_view owner,
                                     std::string_view key) const {
  const std::vector<double> all = values(group, owner, key);
  return all.empty() ? std::nullopt : std::optional(all.front());
}

void Summary::setReadings(std::vector<Reading> all) {
  readings = std::move(all);
  forces.clear();
  probes.clear();
  for (const Reading& reading : readings) {
    const auto beside = [&](std::string_view key) { return value(reading.group, reading.owner, key); };
    if (reading.group == "forces" && reading.key == "force")
      forces.push_back({reading.owner, pointOf(reading.values), beside("cd").value_or(NAN),
                        beside("cl").value_or(NAN), beside("cd_max"), beside("cl_max"), beside("strouhal")});
    if (reading.group == "probes" && reading.key == "velocity")
      probes.push_back({reading.owner, pointOf(reading.values), beside("pressure").value_or(NAN)});
  }
}

}  // namespace savflow
