#pragma once

#include <QWidget>

#include "ui/document/session.hpp"

class QSplitter;

namespace savflow {

class Banners;
class ChartPanel;
class ModeChooser;
class Timeline;
class ViewArea;

/// The banners, the views, the timeline and the charts, wired to a document and its run.
class Workspace : public QWidget {
  Q_OBJECT

 public:
  Workspace(Document& document, Session& session);

  Banners& banners() { return *banners_; }
  ViewArea& views() { return *views_; }
  Timeline& timeline() { return *timeline_; }
  ModeChooser& modes() { return *modes_; }
  ChartPanel& charts() { return *charts_; }
  QSplitter& splitter() { return *splitter_; }

  /// The flow that the timeline is at, or null.
  std::shared_ptr<const Snapshot> snapshot() const { return snapshot_; }
  /// Shows the mesh and its boundaries even while there is a flow.
  void setMeshOnly(bool meshOnly);
  bool meshOnly() const { return meshOnly_; }
  /// A banner for each, with its mend. Those that the user dismissed stay away.
  void showNotices(const std::vector<Notice>& notices);
  void clearRun();

 Q_SIGNALS:
  /// The user clicked something whose values are in this section of the set-up panel.
  void sectionWanted(const QString& section);
  void faultAt(const QString& key, const QString& reason);

 private:
  void connectEditing();
  void connectMesher();
  void connectRun();
  void showFlow();
  void showMesh();
  void showFault(const SolverFault& fault);
  void postWithUndo(const QString& topic, const QString& text);

  Document& document_;
  Session& session_;
  Banners* banners_;
  ViewArea* views_;
  Timeline* timeline_;
  ModeChooser* modes_;
  ChartPanel* charts_;
  QSplitter* splitter_;
  std::shared_ptr<const Snapshot> snapshot_, shown_;
  std::shared_ptr<const Case> charted_;
  std::shared_ptr<const Mesh> mesh_;
  std::vector<Notice> notices_;
  std::vector<std::string> meshWarnings_;
  QString message_;
  bool meshOnly_ = false;
};

}  // namespace savflow
