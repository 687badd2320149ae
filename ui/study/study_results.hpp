#pragma once

#include <QComboBox>
#include <QPushButton>
#include <QSplitter>
#include <QTableWidget>

#include "ui/charts/chart.hpp"
#include "ui/results/logged_run.hpp"
#include "ui/study/study_display.hpp"

namespace savflow {

class PictureView;

/// A study's table, its plot and the flow of a chosen point; or a figure of the paper.
/// Children for tests: "studyTable", "studyChart", "studyY" and "studyX" (QComboBox), "studyPicture",
/// "studyKeep" (QPushButton).
class StudyResults : public QSplitter {
  Q_OBJECT
 public:
  StudyResults();

  void clear();
  void showStudy(const ShownStudy& study);
  void showFigure(const FigureSoFar& figure);
  /// Flows are held up to a bound on memory, the latest first.
  void addFlow(std::size_t row, std::shared_ptr<LoggedRun> run);

  const std::optional<ShownStudy>& study() const { return study_; }
  Chart& chart() { return *chart_; }
  /// Null unless a figure of flows is on show.
  QImage figure() const;

 Q_SIGNALS:
  void runWanted(const std::shared_ptr<savflow::LoggedRun>& run);

 private:
  void offerAxes();
  void plot();
  void showFlow(std::size_t row);
  void draw(const std::vector<std::shared_ptr<const Snapshot>>& snapshots, QSize size);

  QTableWidget* grid_ = new QTableWidget;
  QComboBox *y_ = new QComboBox, *x_ = new QComboBox;
  Chart *chart_ = new Chart, *gap_ = new Chart;
  QWidget *axes_ = new QWidget, *plotSide_ = new QWidget, *flowSide_ = new QWidget;
  QPushButton* keep_;
  PictureView* picture_;
  std::optional<ShownStudy> study_;
  std::vector<std::vector<std::size_t>> plottedRows_;
  std::map<std::size_t, std::shared_ptr<LoggedRun>> flows_;
  std::shared_ptr<LoggedRun> chosen_;
  int turn_ = 0;  ///< Counts the pictures asked for, so that a late one is not shown.
};

}  // namespace savflow
