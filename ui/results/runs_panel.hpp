#pragma once

#include <QToolButton>
#include <QTreeWidget>
#include <QWidget>

#include "ui/results/run_log.hpp"

namespace savflow {

/// Lists the runs, the newest first. A click shows one, and a tick lays its curves under those on show.
/// Children for tests: "runList" (QTreeWidget); "restoreRun", "saveRun" and "removeRun" (QToolButton).
class RunsPanel : public QWidget {
  Q_OBJECT
 public:
  explicit RunsPanel(RunLog& log);

 Q_SIGNALS:
  /// Both concern the run on show.
  void restoreWanted();
  void saveWanted();

 private:
  void refresh();

  RunLog& log_;
  std::vector<std::weak_ptr<LoggedRun>> rows_;
  QTreeWidget* list_ = new QTreeWidget;
  QToolButton *restore_, *save_, *remove_;
};

}  // namespace savflow
