#include "solver/run/monitors.hpp"

#include <limits>

#include "solver/base/text.hpp"
#include "solver/fem/facets.hpp"
#include "solver/mesh/measures.hpp"
#include "solver/run/lift_periods.hpp"

namespace savflow {
namespace {

constexpr double missing = std::numeric_limits<double>::quiet_NaN();
constexpr std::size_t firstForceColumn = 7;

std::vector<std::string> historyColumns(const Case& setup, int dimension) {
  std::vector<std::string> columns{"time",           "dt",     "kinetic_energy", "sav_energy", "q",
                                   "divergence_max", "courant"};
  for (const ForceMonitor& force : setup.forces)
    for (const char* suffix : {"_cd", "_cl"}) columns.push_back(force.boundary + suffix);
  for (const Probe& probe : setup.probes) {
    for (int axis = 0; axis < dimension; ++axis) columns.push_back(probe.name + "_" + "uvw"[axis]);
    columns.push_back(probe.name + "_p");
  }
  for (const char* term : {"energy_change", "viscous", "grad_div", "penalty", "numerical", "forcing",
                           "boundary", "reversion", "residual"})
    columns.push_back(std::string("budget_") + term);
  return columns;
}

bool inside(const Bounds& box, const Point& point, int dimension) {
  for (int axis = 0; axis < dimension; ++axis)
    if (point[axis] < box.min[axis] || point[axis] > box.max[axis]) return false;
  return true;
}

}  // namespace

void Readings::Series::push(std::span<const double> sample, double reach) {
  now.resize(sample.size());
  if (solved.size() != sample.size()) solved.assign(sample.begin(), sample.end());
  for (std::size_t k = 0; k < sample.size(); ++k) {
    now[k] = sample[k] + reach * (sample[k] - solved[k]);
    solved[k] = sample[k];
  }
}

void Readings::exchange(const StateArchive& archive) {
  bool stepped = !pressure.solved.empty();
  archive.number("stepped", stepped);
  archive.number("solved_at", solvedAt);
  if (stepped) archive.atVertices("solved_pressure", pressure.solved);
  archive.atVertices("end_pressure", pressure.now);
  archive.list("solved_forces", forces.solved);
  archive.list("end_forces", forces.now);
}

Monitors::Monitors(const Discretisation& discretisation, std::vector<Notice>& notices)
    : on_(discretisation), history_{historyColumns(on_.setup, on_.space.dimension), {}} {
  const Mesh& mesh = *on_.space.mesh;
  for (std::size_t index = 0; index < on_.setup.forces.size(); ++index) {
    const ForceMonitor& force = on_.setup.forces[index];
    const std::string key = "force." + std::to_string(index);
    const Point extent =
        bounds(mesh, mesh.patches[patchIndex(mesh, force.boundary, key + ".boundary")]).sides();
    if (!force.length && (mesh.dimension == 2 || !force.area))
      throw InputError(key + ": the force on " + inQuotes(force.boundary) + " needs a reference " +
                           (mesh.dimension == 2 ? "length, since the mesh is 2D." : "area."),
                       key);
    const double length = force.length.value_or(extent[1]);
    const double size = mesh.dimension == 2 ? length : force.area.value_or(length * extent[2]);
    if (!(size > 0))
      throw InputError(key + ": give the force on " + inQuotes(force.boundary) + " a reference area.", key);
    forceScales_.push_back({2 / (force.velocity * force.velocity * size), length / force.velocity});
  }

  if (on_.setup.probes.empty()) return;
  const Locator locator(mesh);
  for (const Probe& probe : on_.setup.probes) {
    const std::optional<Location> location = locator.find(probe.at);
    const std::string key = "probe." + std::to_string(probePlaces_.size()) + ".at";
    const std::string subject =
        "The probe " + inQuotes(probe.name) + " at " + pointText(probe.at, mesh.dimension);
    probePlaces_.emplace_back();
    if (location)
      probePlaces_.back() = ProbePlace{location->cell, Basis(mesh.dimension, location->reference)};
    else if (inside(bounds(mesh), probe.at, mesh.dimension))
      notices.push_back(
          {.message = subject + " is not in the fluid, so it reads nothing. Move it, or remove it."});
    else
      throw InputError(subject + " lies outside the domain. Move it into the fluid, or remove it.", key);
  }
}

void Monitors::adopt(const History& earlier) {
  const std::size_t width = history_.columns.size();
  history_.values.assign(earlier.rowCount() * width, missing);
  for (std::size_t column = 0; column < width; ++column)
    if (const auto source = earlier.findColumn(history_.columns[column]))
      for (std::size_t row = 0; row < earlier.rowCount(); ++row)
        history_.values[row * width + column] = earlier.at(row, *source);
}

void Monitors::reserve(double steps) {
  constexpr double mostRowsAhead = 1e6;
  const auto rows = history_.rowCount() + static_cast<std::size_t>(std::clamp(steps, 0.0, mostRowsAhead)) + 2;
  history_.values.reserve(rows * history_.columns.size());
}

void Monitors::begin(const Stepper& stepper) {
  readings = {};
  readings.pressure.now.assign(stepper.pressure().begin(), stepper.pressure().end());
  on_.removeMeanPressure(readings.pressure.now);
}

void Monitors::record(const Stepper& stepper, double time) {
  const StepReport& report = stepper.report();
  const double reach =
      (stepper.clock().now() - report.pressureTime) / (report.pressureTime - readings.solvedAt);
  readings.solvedAt = report.pressureTime;
  pressureSample_.assign(stepper.pressure().begin(), stepper.pressure().end());
  on_.removeMeanPressure(pressureSample_);
  readings.pressure.push(pressureSample_, reach);
  forceSample_.clear();
  for (const Point& force : report.forces)
    forceSample_.insert(forceSample_.end(), force.begin(), force.end());
  readings.forces.push(forceSample_, reach);

  std::vector<double>& row = history_.values;
  const double dt = stepper.clock().step;
  row.insert(row.end(), {time, dt, report.kineticEnergy, report.savEnergy, report.q, report.divergenceMax,
                         dt * report.courantRate});
  for (std::size_t k = 0; k < forceScales_.size(); ++k)
    for (int axis = 0; axis < 2; ++axis)
      row.push_back(forceScales_[k].toCoefficient * readings.forces.now[3 * k + axis]);
  for (std::size_t k = 0; k < probePlaces_.size(); ++k) {
    const ProbeSummary probe = sample(k, stepper.velocity());
    row.insert(row.end(), probe.velocity.begin(), probe.velocity.begin() + on_.space.dimension);
    row.push_back(probe.pressure);
  }
  const EnergyBudget& budget = report.budget;
  row.insert(row.end(), {budget.change, budget.viscous, budget.gradDiv, budget.penalty, budget.numerical,
                         budget.forcing, budget.boundary, budget.reversion, budget.residual()});
}

ProbeSummary Monitors::sample(std::size_t probe, std::span<const double> velocity) const {
  const std::optional<ProbePlace>& place = probePlaces_[probe];
  if (!place) return {.velocity = {missing, missing, missing}, .pressure = missing};
  ProbeSummary result;
  const auto nodes = on_.space.cell(place->cell);
  for (int a = 0; a < on_.space.nodesPerCell; ++a)
    result.velocity = result.velocity + place->basis.value[a] * on_.space.at(velocity, nodes[a]);
  for (int v = 0; v <= on_.space.dimension; ++v)
    result.pressure += on_.setup.fluid.density * place->basis.linear[v] * readings.pressure.now[nodes[v]];
  return result;
}

std::vector<ProbeSummary> Monitors::probes(std::span<const double> velocity) const {
  std::vector<ProbeSummary> result;
  for (std::size_t k = 0; k < probePlaces_.size(); ++k) {
    result.push_back(sample(k, velocity));
    result.back().name = on_.setup.probes[k].name;
  }
  return result;
}

std::vector<ForceSummary> Monitors::forces() const {
  std::vector<ForceSummary> result;
  const bool measured = readings.forces.now.size() == 3 * forceScales_.size();
  for (std::size_t k = 0; k < forceScales_.size(); ++k) {
    Point force{missing, missing, missing};
    if (measured) std::copy_n(&readings.forces.now[3 * k], 3, force.begin());
    const ForceScale& scale = forceScales_[k];
    ForceSummary summary{on_.setup.forces[k].boundary, on_.setup.fluid.density * force,
                         scale.toCoefficient * force[0], scale.toCoefficient * force[1]};
    if (const auto periods = lastLiftPeriods(history_, firstForceColumn + 2 * k)) {
      summary.cdMax = periods->cdMax;
      summary.clMax = periods->clMax;
      summary.strouhal = scale.periodToStrouhal / periods->period;
    }
    result.push_back(summary);
  }
  return result;
}

}  // namespace savflow
