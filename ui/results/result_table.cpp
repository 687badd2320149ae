#include "ui/results/result_table.hpp"

#include <algorithm>

#include <QLocale>
#include "solver/base/text.hpp"
#include "solver/case/queries.hpp"
#include "solver/case/typed_units.hpp"
#include "solver/solution/carried_results.hpp"
#include "solver/solution/error_remark.hpp"
#include "solver/solution/through_flow.hpp"
#include "ui/common/numbers.hpp"
#include "ui/common/strings.hpp"
#include "ui/editing/boundary_edits.hpp"
#include "ui/editing/surroundings.hpp"

namespace savflow {
namespace {

/// Means that move by more than this between the last two quarters of a run are not an answer yet.
constexpr double settledDrift = 0.01;

struct Number {
  Number(double ofValue, std::optional<double> ofError = {}) : value(ofValue), error(ofError) {}
  Number times(double factor) const {
    return {factor * value, error ? std::optional(factor * *error) : std::nullopt};
  }
  /// Zero, if it is only the round-off of numbers of this size.
  Number beside(double size) const { return {std::abs(value) < 1e-9 * std::abs(size) ? 0 : value, error}; }

  double value;
  std::optional<double> error;
};

/// The value, and its error or nothing. The panel is too narrow for all the digits of an exact result.
QStringList shownTexts(const ResultGroup::Line& line) {
  if (!std::isfinite(line.value)) return {"–", ""};
  if (!line.error) return {displayNumber(line.value, line.digits), ""};
  const double least = 2 * std::pow(10.0, -line.digits - 2) * std::abs(line.value);
  return displayWithError(line.value, std::max(*line.error, least)).split(" ± ");
}

class Reader {
 public:
  Reader(const LoggedRun& run, const Snapshot* shown)
      : run_(run),
        setup_(run.setup()),
        shown_(shown),
        summary_(shown && shown->setup ? run.record->summaryAt(shown->time, *shown->setup, run.summary)
                                       : run.summary),
        overTime_(!solvesSteady(setup_) && !summary_.steady),
        perDepth_(bodyDimension(setup_, summary_.dimension) == 2 ? "/m" : "") {
    if (run.estimatedAt < run.summary.time * (1 - 1e-9)) return;
    std::vector<Reading> all = run.estimates;
    all.insert(all.end(), summary_.readings.begin(), summary_.readings.end());
    summary_.readings = all;
  }

  std::vector<ResultGroup> groups() {
    state();
    carried();
    // Between walls the pressure drop matters as much as a force. In a free stream it means nothing.
    if (!isFreeStream(setup_) && !(overTime_ && !setup_.forces.empty())) duct();
    for (const ForceMonitor& force : setup_.forces) body(force);
    if (!isFreeStream(setup_) && overTime_ && !setup_.forces.empty()) duct();
    for (const Probe& each : setup_.probes) probe(each);
    flow();
    std::erase_if(groups_,
                  [](const ResultGroup& group) { return group.lines.empty() && group.cautions.isEmpty(); });
    accuracy();
    return groups_;
  }

 private:
  void begin(const QString& title) { groups_.push_back({title}); }
  void add(const QString& name, std::optional<Number> value, const QString& unit = {},
           const QString& note = {}, int digits = 4) {
    if (value) groups_.back().lines.push_back({name, value->value, unit, note, digits, value->error});
  }

  /// A reading's component, with its error.
  std::optional<Number> number(const char* group, const std::string& owner, const std::string& key,
                               std::size_t component = 0) const {
    const std::vector<double> values = summary_.values(group, owner, key),
                              errors = summary_.values(group, owner, key + "_error");
    if (component >= values.size()) return std::nullopt;
    return Number{values[component],
                  component < errors.size() ? std::optional(errors[component]) : std::nullopt};
  }
  void remarkOnMeans(const std::vector<double>& interval) {
    if (interval.size() == 2)
      groups_.back().remarks << "Means from t = " + displayNumber(interval[0], 3) + " to " +
                                    displayNumber(interval[1], 3) + " s";
  }

  void state() {
    begin({});
    QStringList& cautions = groups_.back().cautions;
    const double drift = summary_.value("means", "flow", "drift").value_or(0);
    if (summary_.unreliable)
      cautions << "This run is unreliable.";
    else if (solvesSteady(setup_) && !summary_.steady)
      cautions << "No steady flow has been reached.";
    else if (summary_.stability && !summary_.stability->stable)
      cautions << "This steady flow is unstable: a real one would not stay so.";
    else if (overTime_ && drift > settledDrift)
      cautions << "Not settled: the means still drift by " + displayNumber(std::min(100 * drift, 100.0), 2) +
                      " %.";
  }

  void body(const ForceMonitor& force) {
    const std::string& name = force.boundary;
    const auto reading = [&](const char* key) { return summary_.value("forces", name, key); };
    const auto coefficient = [&](const QString& label, const char* key) {
      const auto published = force.reference.find(key);
      add(label, number("forces", name, key), {},
          published == force.reference.end() ? QString() : displayNumber(published->second, 5));
    };
    begin(toQt(name));
    const bool rotor = boundaryOf(setup_, name).omega != 0, inStream = !openings(setup_).empty() || !rotor;
    if (rotor) torque(name);
    const bool means = overTime_ && reading("cd_mean");
    if (inStream) {
      coefficient(means ? "mean Cd" : "Cd", means ? "cd_mean" : "cd");
      const bool lifts = !setup_.geometry.axisymmetric;
      if (lifts) coefficient(means ? "mean Cl" : "Cl", means ? "cl_mean" : "cl");
      // A coefficient is a force times a constant.
      const std::vector<double> now = summary_.values("forces", name, "force");
      const double size = std::hypot(reading("cd").value_or(0), reading("cl").value_or(0));
      if (means && size > 0 && now.size() > 1) {
        add("mean drag", number("forces", name, "cd_mean")->times(std::hypot(now[0], now[1]) / size),
            "N" + perDepth_);
        if (lifts)
          add("mean lift", number("forces", name, "cl_mean")->times(std::hypot(now[0], now[1]) / size),
              "N" + perDepth_);
      }
      for (std::size_t k = 0; k < now.size() && !means && (lifts || k == 0); ++k)
        add(std::array{"Drag", "Lift", "Side force"}.at(k), number("forces", name, "force", k),
            "N" + perDepth_);
      if (means && reading("strouhal"))
        for (const auto& [label, key] : {std::pair{"St", "strouhal"},
                                         {"max Cd", "cd_max"},
                                         {"max Cl", "cl_max"},
                                         {"r.m.s. Cl", "cl_rms"}})
          coefficient(label, key);
      if (means) {
        coefficient("Cd now", "cd");
        if (lifts) coefficient("Cl now", "cl");
      }
      if (!rotor && !perDepth_.isEmpty()) torque(name);
      groups_.back().remarks << "On U = " + displayNumber(force.velocity, 3) + " m/s, " +
                                    (force.area ? "A = " + displayNumber(*force.area, 3) + " m²"
                                                : "L = " + lengthText(force.length.value_or(0)));
    }
    if (means) remarkOnMeans(summary_.values("forces", name, "mean_interval"));
    if (std::ranges::count(run_.estimates, name, &Reading::owner) > 0 &&
        !run_.summary.value("forces", name, "cd"))
      groups_.back().remarks << "Estimated from the timeline. Run on to measure it.";
    if (const std::optional<double> room = shown_ ? crampedRoom(setup_, *shown_->mesh, force) : std::nullopt)
      groups_.back().remarks << "Between sides " + displayNumber(*room, 2) +
                                    " of its sizes apart: not the forces of a free stream";
  }

  void torque(const std::string& name) {
    std::vector<double> values = summary_.values("forces", name, "torque_mean");
    const bool mean = overTime_ && !values.empty();
    if (!mean) values = summary_.values("forces", name, "torque");
    for (std::size_t k = 0; k < values.size(); ++k)
      add((mean ? "mean torque" : "Torque") + (values.size() == 1 ? QString() : QString(' ') + "xyz"[k]),
          number("forces", name, mean ? "torque_mean" : "torque", k), "N·m" + perDepth_);
  }

  void duct() {
    ThroughFlow through = throughFlow(setup_, summary_, overTime_);
    const bool means = overTime_ && !through.openings.empty();
    if (!means) through = throughFlow(setup_, summary_);
    begin(means ? "Mean flow through" : "Flow through");
    if (through.pressureDrop)
      add("Pressure drop", Number(*through.pressureDrop, through.pressureDropError), "Pa");
    // All that enters leaves, so either side's error is the whole's.
    Number total(0);
    std::array<std::optional<double>, 2> errors;
    for (const ThroughFlow::Opening& opening : through.openings) {
      total.value += std::max(opening.flowRate, 0.0);
      std::optional<double>& error = errors[opening.flowRate > 0 ? 1 : 0];
      if (opening.flowRateError) error = error.value_or(0) + *opening.flowRateError;
    }
    total.error = errors[0] && errors[1] ? std::min(errors[0], errors[1]) : errors[1];
    if (!through.openings.empty())
      add("Flow rate", total, toQt(flowRateUnit(bodyDimension(setup_, summary_.dimension))));
    for (const ThroughFlow::Opening& opening : through.openings)
      if (opening.share < 0.99995)
        add(toQt(opening.name), Number(opening.share, opening.shareError).times(100),
            opening.flowRate < 0 ? "% in" : "% out");
    for (const ThroughFlow::Opening& opening : through.openings)
      if (through.openings.size() > 2)
        add("p at " + toQt(opening.name),
            Number(opening.pressure, opening.pressureError).beside(through.pressureDrop.value_or(0)), "Pa",
            {}, std::abs(opening.pressure) > 1e4 ? 8 : 4);
    if (means && setup_.forces.empty()) remarkOnMeans(summary_.values("means", "flow", "interval"));
  }

  void carried() {
    const bool means = overTime_ && !summary_.values("means", "flow", "interval").empty();
    const std::vector<CarriedResult> results = carriedResults(setup_, summary_, means);
    QStringList balances;
    for (const CarriedResult& result : results) {
      if (result.boundary.empty()) {
        balances << toQt(result.label) + ": " + displayNumber(result.value, 2) + " %";
        continue;
      }
      if (groups_.back().title != toQt(result.boundary)) begin(toQt(result.boundary));
      QString label = toQt(result.label);
      label[0] = label[0].toUpper();
      add(label, Number(result.value, result.error), toQt(result.unit), {}, result.unit == "K" ? 6 : 4);
    }
    if (groups_.back().lines.empty()) return;
    if (means) remarkOnMeans(summary_.values("means", "flow", "interval"));
    if (std::ranges::count(results, "Nusselt number", &CarriedResult::label) > 0)
      groups_.back().remarks
          << (openings(setup_).empty()
                  ? "Nu is on the difference between the walls' temperatures"
                  : "Nu is on the wall's temperature less the inflow's, not a duct's bulk temperature");
    groups_.back().remarks << balances;
  }

  void probe(const Probe& each) {
    begin(toQt(each.name));
    const std::optional<double> pressure = summary_.value("probes", each.name, "pressure");
    add("p", number("probes", each.name, "pressure"), "Pa", {}, std::abs(pressure.value_or(0)) > 1e4 ? 8 : 4);
    const std::vector<double> velocity = summary_.values("probes", each.name, "velocity");
    for (std::size_t k = 0; k < velocity.size(); ++k)
      add(QChar("uvw"[k]), number("probes", each.name, "velocity", k)->beside(typicalSpeed(setup_)), "m/s");
    add("T", number("probes", each.name, "temperature"), "K", {}, 6);
    add("Dye", number("probes", each.name, "dye"));
    add("Ω", number("probes", each.name, "angular_velocity"), "rad/s");
  }

  void flow() {
    const bool bare =
        std::ranges::all_of(groups_, [](const ResultGroup& group) { return group.lines.empty(); });
    begin("Errors, against the exact flow");
    add("Velocity, max", summary_.errors.velocityMax, "m/s", {}, 3);
    add("Velocity, L²", summary_.errors.velocityL2, {}, {}, 3);
    add("Pressure, L²", summary_.errors.pressureL2, {}, {}, 3);
    begin("Whole flow");
    if (bare)
      add("Kinetic energy",
          Number(summary_.kineticEnergy, summary_.value("whole", "flow", "kinetic_energy_error"))
              .times(setup_.fluid.density),
          "J" + perDepth_);
  }

  void accuracy() {
    begin(setup_.solve.accuracy ? "Largest error" : "");
    for (const Reading& reading : summary_.readings)
      if (reading.group == "refinement" && reading.key == "error" && !reading.values.empty())
        add(QLocale(QLocale::English)
                    .toString(qRound(summary_.value("refinement", reading.owner, "cells").value_or(0))) +
                " cells",
            100 * reading.values.front(), "%", {}, 2);
    groups_.back().remarks << toQt(errorRemark(setup_, summary_));
    if (summary_.stability && summary_.stability->axisymmetricOnly)
      groups_.back().remarks << "The check of stability covers axisymmetric disturbances only.";
  }

  const LoggedRun& run_;
  const Case& setup_;
  const Snapshot* shown_;
  Summary summary_;
  bool overTime_;
  QString perDepth_;
  std::vector<ResultGroup> groups_;
};

}  // namespace

std::vector<ResultGroup> resultsOf(const LoggedRun& run, const Snapshot* shown) {
  return run.summary.steps > 0 ? Reader(run, shown).groups() : std::vector<ResultGroup>();
}

QString resultsHtml(const std::vector<ResultGroup>& groups, const QColor& faint, const QColor& caution) {
  const auto wide = [](const QString& style, const QString& text) {
    return "<tr><td colspan=3 style='" + style + "'>" + text.toHtmlEscaped() + "</td></tr>";
  };
  const auto below = [&](const QString& name, const QString& text) -> QString {
    return "<tr style='font-size:small; color:" + faint.name() + "'><td>&nbsp;&nbsp;" + name +
           "</td><td align=right style='white-space:nowrap'>" + text + "</td></tr>";
  };
  QString html = "<table cellspacing=0 cellpadding=0 width=100%>";
  for (const ResultGroup& group : groups) {
    if (!group.title.isEmpty()) html += wide("font-weight:bold; padding-top:6px", group.title);
    for (const ResultGroup::Line& line : group.lines) {
      const QStringList texts = shownTexts(line);
      // The name gets all the spare width. Beside its last line, if it wraps, a value stays next to its bar.
      html += (line.name.size() < 10 ? "<tr><td style='white-space:nowrap'>" : "<tr><td>") +
              line.name.toHtmlEscaped() +
              "</td><td width=1 align=right valign=bottom style='white-space:nowrap'>" + texts[0] +
              "</td><td width=1 valign=bottom style='white-space:nowrap; color:" + faint.name() + "'>&nbsp;" +
              line.unit + "</td></tr>";
      if (!texts[1].isEmpty()) html += below("", "± " + texts[1]);
      if (!line.note.isEmpty()) html += below("published", line.note);
    }
    for (const QString& text : group.cautions) html += wide("color:" + caution.name(), text);
    for (const QString& text : group.remarks) html += wide("font-size:small; color:" + faint.name(), text);
  }
  return html + "</table>";
}

QString resultsText(const std::vector<ResultGroup>& groups) {
  // A name must neither break the table nor start a formula.
  const auto cell = [](const QString& name) {
    return QString("=+-@\"").contains(name.simplified().left(1)) ? '\'' + name.simplified()
                                                                 : name.simplified();
  };
  QString text;
  for (const ResultGroup& group : groups) {
    if (!group.title.isEmpty()) text += cell(group.title) + '\n';
    for (const ResultGroup::Line& line : group.lines)
      text += cell(line.name) + '\t' + toQt(roundedText(line.value, line.digits + 2)) + '\t' + line.unit +
              (line.error ? "\t±\t" + toQt(digitsWithError(line.value, *line.error).second) : "") + '\n';
    for (const QString& words : group.cautions + group.remarks) text += words + '\n';
  }
  return text;
}

}  // namespace savflow
