#pragma once

#include <QStringList>
#include <functional>

#include "solver/study/paper.hpp"
#include "ui/charts/plot.hpp"

class QTableWidget;

// Studies and the paper's figures as tables and plots.
namespace savflow {

/// The keys that a study is likely to vary, and values around the case's own for one of them.
QStringList usualKeys();
/// `crossingTime` is what the flow takes to cross the smallest cell, which limits the step.
QString suggestValues(const Case& setup, const std::string& key, double crossingTime);

/// A study's table, with what the window needs to word it.
struct ShownStudy {
  StudyTable table;
  QString parameter;  ///< What is varied, with its unit.
  int dimension = 2;
  bool freeStream = false;  ///< Then what passes through the far sides says nothing.

  /// Whether it is about errors, rather than about the flow.
  bool converges() const { return table.hasOrders || table.reference == StudyTable::Reference::Exact; }
  /// Those that have a value and mean something here, the likeliest answer first.
  std::vector<std::size_t> columns() const;
  QString heading(std::size_t column) const;
  /// What is plotted until the user chooses.
  std::vector<std::size_t> usualCurves() const;
};

void fillTable(QTableWidget& grid, const ShownStudy& study);

struct StudyPlot {
  Plot plot;
  std::vector<std::vector<std::size_t>> rows;  ///< [series][point]
};
/// Against a column, or else against the parameter. Errors get log-log axes, and reference slopes where they
/// have orders.
StudyPlot studyPlot(const ShownStudy& study, const std::vector<std::size_t>& curves,
                    std::optional<std::size_t> against = {});

struct FigureSoFar {
  Plot plot;
  Plot gap;  ///< Between the two energies.
  std::vector<std::shared_ptr<const Snapshot>> snapshots;
};
/// Makes a figure's runs, and calls `grown` after each curve and picture. Throws InputError or Cancelled.
void runFigure(const PaperFigure& figure, const Progress& progress,
               const std::function<void(const FigureSoFar&)>& grown);

}  // namespace savflow
