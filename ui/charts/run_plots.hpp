#pragma once

#include <QStringList>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "solver/monitors/monitor_kind.hpp"
#include "solver/solution/history.hpp"
#include "solver/solution/quantities.hpp"
#include "solver/solution/summary.hpp"
#include "ui/charts/plot.hpp"

// The plots of a run.
namespace savflow {

/// A history by columns, which can gain columns and lose rows cheaply.
struct RunRecord {
  /// Keeps the rows before `firstRow` and puts `rows` after them, so that a long history need not be copied
  /// whole. The history may get shorter, and its columns may change.
  void update(const History& rows, std::size_t firstRow);
  /// Against time. Beyond `mostPoints` it is thinned. Empty if there is no such column.
  std::vector<QPointF> curve(const std::string& column, std::size_t mostPoints) const;
  /// The latest force, put back to an earlier time, at which the case was `then`.
  ForceSummary forceAt(double when, const Case& then, ForceSummary latest) const;
  /// The same for all of a summary.
  Summary summaryAt(double when, const Case& then, Summary latest) const;

  std::vector<double> time;
  std::map<std::string, std::vector<double>> columns;
  std::vector<Mark> marks;
  Case setup;
  int dimension = 2;
  /// By column: what the stored frames say of a monitor that was added later. It stands in for the column as
  /// far as it goes.
  std::map<std::string, std::vector<QPointF>> estimates;
};

Plot energyPlot(const RunRecord& run, std::size_t mostPoints);
Plot qPlot(const RunRecord& run, std::size_t mostPoints);
Plot residualPlot(const RunRecord& run, std::size_t mostPoints);
Plot divergencePlot(const RunRecord& run, std::size_t mostPoints);
Plot budgetPlot(const RunRecord& run, std::size_t mostPoints);

/// The monitors that share a tab: those of one group, but for any that has a title of its own.
struct MonitorTab {
  std::string_view name;  ///< The group, or else that title.
  std::vector<const MonitorKind*> kinds;

  /// A tab with a title of its own is there only for a case that has a use for it.
  bool serves(const Case& setup) const;
  /// By the labels of their y axes.
  QStringList charts(const Case& setup) const;
};
const std::vector<MonitorTab>& monitorTabs();
Plot monitorPlot(const RunRecord& run, std::size_t mostPoints, const MonitorTab& tab,
                 const QString& chartName);

/// The amplitude of each lift coefficient by frequency, over the later half of the run since its last change.
Plot spectrumPlot(const RunRecord& run);

enum class SurfacePlot { PressureByX, PressureAlong, ShearAlong };
Plot surfacePlot(const Snapshot& snapshot, const std::string& boundary, SurfacePlot kind);

Plot linePlot(const Snapshot& snapshot, const Point& from, const Point& to, Quantity quantity);

/// Lays the series of `other` under those of `plot`, with `label` after their names.
void layUnder(Plot& plot, const Plot& other, const QString& label);

}  // namespace savflow
