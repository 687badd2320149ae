#include "ui/charts/run_record.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "solver/case/queries.hpp"
#include "solver/solution/column_name.hpp"

namespace savflow {
namespace {

/// ρU² times the reference size: the force for each unit of a coefficient, but for a constant factor.
double referenceLoad(const Case& setup, const std::string& boundary) {
  const auto force = std::ranges::find(setup.forces, boundary, &ForceMonitor::boundary);
  if (force == setup.forces.end()) return NAN;
  return setup.fluid.density * force->velocity * force->velocity *
         force->area.value_or(force->length.value_or(1));
}

std::string columnOf(const Reading& reading, std::size_t component) {
  if (reading.group == "probes" && reading.key == "velocity") return reading.owner + '_' + "uvw"[component];
  if (reading.group == "probes" && reading.key == "pressure") return reading.owner + "_p";
  return columnName(reading.owner, reading.key, component, reading.values.size());
}

}  // namespace

void RunRecord::update(const History& rows, std::size_t firstRow) {
  const std::size_t kept = std::min(firstRow, time.size()), count = rows.rowCount();
  if (kept == 0) columns.clear();
  for (const std::string& name : rows.columns) columns.try_emplace(name);
  const auto fill = [&](std::vector<double>& values, const std::string& name) {
    values.resize(kept, NAN);
    const auto column = rows.findColumn(name);
    for (std::size_t row = 0; row < count; ++row) values.push_back(column ? rows.at(row, *column) : NAN);
  };
  fill(time, "time");
  for (auto& [name, values] : columns) fill(values, name);
}

std::vector<QPointF> RunRecord::curve(const std::string& column, std::size_t mostPoints) const {
  const auto found = columns.find(column);
  std::vector<QPointF> points = estimates.contains(column) ? estimates.at(column) : std::vector<QPointF>();
  if (found == columns.end()) return points;
  const std::size_t start =
      points.empty() ? 0 : std::ranges::upper_bound(time, points.back().x()) - time.begin();
  const std::vector<double>& values = found->second;
  const std::size_t stride = values.size() > mostPoints ? 2 * values.size() / mostPoints + 1 : 1;
  for (std::size_t first = start; first < values.size(); first += stride) {
    std::size_t lowest = first, highest = first;
    for (std::size_t i = first + 1; i < std::min(first + stride, values.size()); ++i) {
      if (values[i] < values[lowest]) lowest = i;
      if (values[i] > values[highest]) highest = i;
    }
    const auto [early, late] = std::minmax(lowest, highest);
    points.emplace_back(time[early], values[early]);
    if (late != early) points.emplace_back(time[late], values[late]);
  }
  return points;
}

ForceSummary RunRecord::forceAt(double when, const Case& then, ForceSummary latest) const {
  const auto drag = columns.find(latest.name + "_cd"), lift = columns.find(latest.name + "_cl");
  const std::size_t row = std::ranges::lower_bound(time, when * (1 - 1e-9)) - time.begin();
  if (row + 1 >= time.size() || drag == columns.end() || lift == columns.end()) return latest;
  const double coefficient = std::hypot(latest.cd, latest.cl);
  const double scaleNow = coefficient > 0 ? std::hypot(latest.force[0], latest.force[1]) / coefficient : 0;
  const double scale = scaleNow * referenceLoad(then, latest.name) / referenceLoad(setup, latest.name);
  if (!sameProblem(then, setup)) latest.cdMax = latest.clMax = latest.strouhal = std::nullopt;
  latest.cd = drag->second[row];
  latest.cl = lift->second[row];
  latest.force = {scale * latest.cd, scale * latest.cl, 0};
  return latest;
}

Summary RunRecord::summaryAt(double when, const Case& then, Summary latest) const {
  const std::size_t row = std::ranges::lower_bound(time, when * (1 - 1e-9)) - time.begin();
  if (row + 1 >= time.size()) return latest;
  for (ForceSummary& force : latest.forces) force = forceAt(when, then, force);
  const bool sameFlow = sameProblem(then, setup);
  for (Reading& reading : latest.readings) {
    // An error holds for the last flow, or for a statistic.
    const auto isOf = [&](const char* statistic) { return reading.key.find(statistic) != std::string::npos; };
    if (reading.key.ends_with("_error") &&
        std::ranges::none_of(std::array{"_mean", "_max", "_rms", "strouhal"}, isOf))
      reading.values.clear();
    if (reading.group == "forces" && reading.key == "force") {
      // The history has coefficients only, and none of the side force.
      const auto body = std::ranges::find(latest.forces, reading.owner, &ForceSummary::name);
      if (body != latest.forces.end()) reading.values = {body->force[0], body->force[1]};
      continue;
    }
    for (std::size_t k = 0; k < reading.values.size(); ++k) {
      const auto column = columns.find(columnOf(reading, k));
      if (column != columns.end())
        reading.values[k] = column->second[row];
      else if (!sameFlow)
        reading.values.clear();
    }
  }
  return latest;
}

}  // namespace savflow
