#include "ui/charts/readout.hpp"

#include <algorithm>

#include "solver/case/typed_units.hpp"
#include "solver/solution/through_flow.hpp"
#include "ui/common/numbers.hpp"
#include "ui/common/strings.hpp"

namespace savflow {
namespace {

class Table {
 public:
  explicit Table(const QColor& faint) : faint_(faint.name()) {}

  void add(const QString& name, const QString& value, const QString& note) {
    rows_ += QString(
                 "<tr><td>%1</td><td align=right><b>%2</b></td><td align=right "
                 "style='color:%3; white-space:nowrap'>&nbsp;%4</td></tr>")
                 .arg(name.toHtmlEscaped().replace(' ', "&nbsp;"), value, faint_, note);
  }
  void addRemark(const QString& text) {
    rows_ += QString("<tr><td colspan=3 style='color:%1'>%2</td></tr>").arg(faint_, text);
  }
  QString text() const { return "<table cellspacing=0 cellpadding=0 width=100%>" + rows_ + "</table>"; }

 private:
  QString faint_, rows_;
};

}  // namespace

QString forceTable(const ForceSummary& force, const Summary& summary, const Case& setup,
                   const QColor& faint) {
  const auto monitor = std::ranges::find(setup.forces, force.name, &ForceMonitor::boundary);
  if (monitor == setup.forces.end()) return {};
  Table table(faint);
  const auto add = [&](const char* name, const char* key, std::optional<double> value, QString note = {}) {
    if (const auto published = monitor->reference.find(key); published != monitor->reference.end())
      note += (note.isEmpty() ? "ref. " : "<br>ref. ") + displayNumber(published->second, 5);
    if (value || !note.isEmpty()) table.add(name, value ? displayNumber(*value) : "–", note);
  };
  const auto reading = [&](const char* key) { return summary.value("forces", force.name, key); };
  const QString perDepth = summary.dimension == 2 ? "/m" : "";
  add("Cd", "cd", force.cd, displayNumber(force.force[0], 3) + "&nbsp;N" + perDepth);
  add("Cl", "cl", force.cl, displayNumber(force.force[1], 3) + "&nbsp;N" + perDepth);
  add("max Cd", "cd_max", force.cdMax);
  add("max Cl", "cl_max", force.clMax);
  add("St", "strouhal", force.strouhal);
  const std::vector<double> torque = summary.values("forces", force.name, "torque");
  for (std::size_t k = 0; k < torque.size(); ++k)
    add(torque.size() == 1 ? "Torque" : std::array{"Torque x", "Torque y", "Torque z"}.at(k), "torque",
        torque[k], "N·m" + perDepth);
  if (const std::vector<double> interval = summary.values("forces", force.name, "mean_interval");
      interval.size() == 2 && !summary.steady) {
    add("mean Cd", "cd_mean", reading("cd_mean"));
    add("mean Cl", "cl_mean", reading("cl_mean"));
    add("r.m.s. Cl", "cl_rms", reading("cl_rms"));
    table.addRemark("Means from t = " + displayNumber(interval[0], 3) + " to " +
                    displayNumber(interval[1], 3) + " s");
  }
  QString scales = "On U = " + displayNumber(monitor->velocity, 3) + " m/s";
  if (monitor->length) scales += ", L = " + displayNumber(*monitor->length, 3) + " m";
  if (monitor->area) scales += ", A = " + displayNumber(*monitor->area, 3) + " m²";
  table.addRemark(scales);
  return table.text();
}

QString throughFlowTable(const Summary& summary, const Case& setup, const QColor& faint) {
  const ThroughFlow flow = throughFlow(setup, summary);
  Table table(faint);
  if (flow.pressureDrop) table.add("Pressure drop", displayNumber(*flow.pressureDrop), "Pa");
  for (const ThroughFlow::Opening& opening : flow.openings) {
    const QString name = toQt(opening.name);
    table.add(name.size() > 14 ? name.left(13) + "…" : name, displayNumber(std::abs(opening.flowRate)),
              toQt(flowRateUnit(summary.dimension)) + (opening.flowRate < 0 ? "&nbsp;in" : "&nbsp;out"));
    const QString share =
        opening.share < 0.9995 ? displayNumber(100 * opening.share, 3) + " % of the flow, " : QString();
    table.addRemark("&nbsp;&nbsp;" + share + "at " +
                    displayNumber(opening.pressure, std::abs(opening.pressure) > 1e4 ? 8 : 4) + " Pa");
  }
  return table.text();
}

}  // namespace savflow
