#pragma once

#include <QLabel>
#include <QTimer>
#include <QToolButton>
#include <QWidget>

#include "ui/results/result_table.hpp"
#include "ui/results/run_log.hpp"

namespace savflow {

/// The answer of the run on show, in numbers. Children for tests: "results" (QLabel), "copyResults" and
/// "writeReport" (QToolButton).
class ResultsPanel : public QWidget {
  Q_OBJECT
 public:
  explicit ResultsPanel(const RunLog& log);

  /// Call it as often as you like. It may be null.
  void setSnapshot(std::shared_ptr<const Snapshot> snapshot);
  std::vector<ResultGroup> results() const { return resultsOf(*log_.shown(), snapshot_.get()); }

 Q_SIGNALS:
  void reportWanted();

 protected:
  void changeEvent(QEvent* event) override;

 private:
  void refresh();

  const RunLog& log_;
  std::shared_ptr<const Snapshot> snapshot_;
  QLabel* table_ = new QLabel;
  QToolButton *copy_, *report_;
  QTimer delay_;
};

}  // namespace savflow
