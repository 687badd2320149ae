#pragma once

#include <map>
#include <string>
#include <vector>

#include "solver/case/case.hpp"
#include "solver/solution/history.hpp"
#include "solver/solution/summary.hpp"
#include "ui/charts/plot.hpp"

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

}  // namespace savflow
