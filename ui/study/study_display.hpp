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

void fillTable(QTableWidget& grid, const StudyTable& table);
/// The errors on log-log axes with reference slopes, or where there are none, the other columns.
Plot studyPlot(const StudyTable& table);

struct FigureSoFar {
  Plot plot;
  std::vector<std::shared_ptr<const Snapshot>> snapshots;
};
/// Makes a figure's runs, and calls `grown` after each curve and picture. Throws InputError or Cancelled.
void runFigure(const PaperFigure& figure, const Progress& progress,
               const std::function<void(const FigureSoFar&)>& grown);

}  // namespace savflow
