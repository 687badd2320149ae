#pragma once

#include <QObject>
#include <QTimer>

#include "ui/common/background.hpp"
#include "ui/window/workspace.hpp"

namespace savflow {

struct Results;

/// Shows a results folder in the views, the timeline and the charts, and follows it while it grows.
/// It lets go as soon as another case is opened or a run is started.
class ResultsViewer : public QObject {
 public:
  ResultsViewer(Document& document, Session& session, Workspace& workspace);

  void open(const QString& folder);
  /// Loads a checkpoint. Given a results folder, the run goes on writing there.
  void resume(const QString& fileOrFolder, bool run);

 private:
  void read(const QString& folder, bool first);
  void show(const Results& results, const std::shared_ptr<const Snapshot>& last);
  void letGo();

  Document& document_;
  Session& session_;
  Workspace& workspace_;
  QString folder_;  ///< On show, or empty.
  QString stamp_;   ///< Of its files when they were last read.
  QString status_;
  int turn_ = 0;  ///< Counts changes of subject, so that a slow read cannot undo one.
  QTimer watch_;
  Background background_;
};

}  // namespace savflow
