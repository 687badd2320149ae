#pragma once

#include <QSplitter>
#include <QWidget>

#include "ui/results/run_log.hpp"
#include "ui/window/alerts.hpp"

namespace savflow {

class ChartPanel;
class ModeChooser;
class ResultsPanel;
class RunsPanel;
class TimelineBar;
class ViewArea;

/// The banners, the views, the timeline, the charts and the results, wired to a document and its runs.
class Workspace : public QWidget {
  Q_OBJECT
 public:
  Workspace(Document& document, Session& session);
  ~Workspace() override;

  Banners& banners() { return *banners_; }
  Alerts& alerts() { return alerts_; }
  ViewArea& views() { return *views_; }
  TimelineBar& timeline() { return *timeline_; }
  ChartPanel& charts() { return *charts_; }
  RunLog& runs() { return log_; }
  ResultsPanel& results() { return *results_; }
  RunsPanel& runList() { return *runList_; }
  /// Between the views and the charts, and between those and the results.
  QSplitter& splitter() { return *splitter_; }
  QSplitter& columns() { return *columns_; }

  /// The flow that the timeline is at, or null.
  std::shared_ptr<const Snapshot> snapshot() const { return snapshot_; }
  /// The same, but the steady flow while the timeline shows one of its modes.
  std::shared_ptr<const Snapshot> flow() const { return flow_; }
  /// Shows the mesh and its boundaries even while there is a flow.
  void setMeshOnly(bool meshOnly);
  bool meshOnly() const { return meshOnly_; }

 Q_SIGNALS:
  /// The user clicked something whose values are in this section of the set-up panel.
  void sectionWanted(const QString& section);

 private:
  void layOut();
  void connectEditing();
  void connectRuns();
  bool showsKeptRun() const { return log_.shown() != log_.present(); }
  void changeRun();
  void followRun();
  void overlayRuns();
  void showNumbers();
  void showFlow();

  Document& document_;
  Session& session_;
  RunLog log_;
  Banners* banners_;
  Alerts alerts_;
  ViewArea* views_;
  TimelineBar* timeline_;
  ModeChooser* modes_;
  ChartPanel* charts_;
  ResultsPanel* results_;
  RunsPanel* runList_;
  QSplitter *splitter_, *columns_;
  std::shared_ptr<const Snapshot> snapshot_, flow_, shown_;
  QString message_;
  bool meshOnly_ = false;
};

}  // namespace savflow
