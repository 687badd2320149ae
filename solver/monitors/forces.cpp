#include <numbers>
#include "solver/base/text.hpp"
#include "solver/case/queries.hpp"
#include "solver/monitors/force_gauge.hpp"
#include "solver/monitors/force_means.hpp"
#include "solver/monitors/lift_periods.hpp"
#include "solver/monitors/monitor.hpp"

namespace savflow {
namespace {

/// The force on each boundary that the case asks for, and its coefficients.
class Forces final : public Monitor {
 public:
  explicit Forces(const MonitorContext& context)
      : dimension_(context.discretisation.space.dimension), density_(context.setup.fluid.density) {
    const Mesh& mesh = *context.discretisation.space.mesh;
    // Around an axis, the radial forces cancel.
    std::vector<ForceGauge::Motion> shifts(mesh.axisymmetric ? 1 : dimension_);
    const bool planar = bodyDimension(context.setup, dimension_) == 2;
    for (std::size_t axis = 0; axis < shifts.size(); ++axis) shifts[axis].shift[axis] = 1;
    for (const ForceMonitor& force : context.setup.forces) {
      const std::string key = "force." + std::to_string(bodies_.size());
      const int patch = patchIndex(mesh, force.boundary, key + ".boundary");
      const Point extent = context.discretisation.survey.patches[patch].box.sides();
      if (!force.length && (planar || !force.area))
        throw InputError(key + ": the force on " + inQuotes(force.boundary) + " needs a reference " +
                             (planar ? "length, since the mesh is 2D." : "area."),
                         key);
      const double length = force.length.value_or(mesh.axisymmetric ? 2 * extent[1] : extent[1]);
      const double size =
          planar
              ? length
              : force.area.value_or(length * (mesh.axisymmetric ? std::numbers::pi / 4 * length : extent[2]));
      if (!(size > 0))
        throw InputError(key + ": give the force on " + inQuotes(force.boundary) + " a reference area.", key);
      bodies_.push_back({force.boundary, ForceGauge(context.discretisation, patch, shifts),
                         2 / (force.velocity * force.velocity * size), length / force.velocity});
    }
  }

  std::vector<std::string> columns() const override {
    std::vector<std::string> names;
    for (const Body& body : bodies_) names.insert(names.end(), {body.name + "_cd", body.name + "_cl"});
    return names;
  }

  void observe(const MomentumSolve& solve) override {
    for (Body& body : bodies_) body.gauge.observe(solve);
  }

  void measure(const Solution& solution, std::vector<double>& row) override {
    for (Body& body : bodies_) {
      const Point force = body.gauge.advance(solution);
      row.insert(row.end(), {body.toCoefficient * force[0], body.toCoefficient * force[1]});
    }
  }

  void summarise(const Solution& solution, const History& history,
                 std::vector<Reading>& readings) const override {
    for (const Body& body : bodies_) {
      const auto add = [&](const char* key, std::optional<double> value) {
        readings.push_back({"forces", body.name, key, value ? std::vector{*value} : std::vector<double>()});
      };
      const Point force = body.gauge.value(solution.time), shown = density_ * force;
      add("cd", body.toCoefficient * force[0]);
      add("cl", body.toCoefficient * force[1]);
      const std::optional<LiftPeriods> periods = lastLiftPeriods(history, body.name);
      add("cd_max", periods ? std::optional(periods->cdMax) : std::nullopt);
      add("cl_max", periods ? std::optional(periods->clMax) : std::nullopt);
      const std::optional<ForceMeans> means = forceMeans(history, body.name);
      const std::optional<double> frequency = periods ? std::optional(1 / periods->period)
                                              : means ? means->frequency
                                                      : std::nullopt;
      add("strouhal", frequency ? std::optional(body.passageTime * *frequency) : std::nullopt);
      readings.push_back({"forces", body.name, "force", {shown.begin(), shown.begin() + dimension_}});
      for (const auto& [key, member] : {std::pair{"cd_mean", &ForceMeans::cdMean},
                                        {"cl_mean", &ForceMeans::clMean},
                                        {"cd_rms", &ForceMeans::cdRms},
                                        {"cl_rms", &ForceMeans::clRms}})
        add(key, means ? std::optional(*means.*member) : std::nullopt);
      add("frequency", frequency);
      readings.push_back({"forces", body.name, "mean_interval",
                          means ? std::vector{means->from, means->to} : std::vector<double>()});
    }
  }

  void addGoals(const Solution& solution, std::vector<Goal>& goals) const override {
    for (const Body& body : bodies_)
      for (int axis = 0; Goal & goal : body.gauge.goals(solution)) {
        if (axis < 2) goal.shown.push_back({axis == 0 ? "cd" : "cl", body.toCoefficient});
        goal.shown.push_back({"force", density_, axis++, dimension_});
        goals.push_back(std::move(goal));
      }
  }

  void forget() override {
    for (Body& body : bodies_) body.gauge.forget();
  }

  void exchange(const StateArchive& archive) override {
    for (Body& body : bodies_) body.gauge.exchange(archive.within("force"), body.name);
  }

 private:
  struct Body {
    std::string name;
    ForceGauge gauge;
    double toCoefficient;
    double passageTime;  ///< Reference length over reference speed
  };

  int dimension_;
  double density_;
  std::vector<Body> bodies_;
};

}  // namespace

MonitorKind forcesMonitor() {
  return {.make = makeMonitor<Forces>,
          .group = "forces",
          .owners = forceBoundaries,
          .measures = {{.key = "cd",
                        .label = "Cd",
                        .inStudies = true,
                        .chart = "Coefficient",
                        .curves = {{"_cd", "drag Cd"}}},
                       {.key = "cl",
                        .label = "Cl",
                        .inStudies = true,
                        .chart = "Coefficient",
                        .curves = {{"_cl", "lift Cl"}}},
                       {.key = "cd_max", .label = "max Cd", .inStudies = true},
                       {.key = "cl_max", .label = "max Cl", .inStudies = true},
                       {.key = "strouhal", .label = "St", .inStudies = true},
                       {.key = "cd_mean", .label = "mean Cd", .inStudies = true},
                       {.key = "cl_mean", .label = "mean Cl", .inStudies = true},
                       {.key = "cl_rms", .label = "r.m.s. Cl", .inStudies = true}},
          .title = "Forces",
          .help = "Drag and lift coefficients, and torques",
          .ifNone = "To see forces, draw a body, or click + under Forces and probes."};
}

}  // namespace savflow
