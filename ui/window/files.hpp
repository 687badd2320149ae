#pragma once

#include <QObject>

#include "ui/document/recovery.hpp"
#include "ui/panels/geometry_form.hpp"
#include "ui/window/results_viewer.hpp"

class QMenu;

namespace savflow {

/// Opening and saving, without losing unsaved changes. Faults become banners.
class Files : public QObject {
 public:
  Files(Document& document, Session& session, Workspace& workspace);

  /// A case, a mesh, a solid, an airfoil, a checkpoint or a results folder.
  /// With `run` it is run, or resumed.
  void open(const QString& path, bool run = false);
  void askToOpen();
  void askToOpenResults();
  void askToResume();
  void askToImport(ImportAs role);
  void openExample();
  void openNew();
  /// Of the run on show.
  void restoreRun();

  bool save();
  bool saveAs();
  /// Asks what to do with unsaved changes. Returns whether the case may go.
  bool mayDiscard();
  /// The same, and about long runs that are in no file.
  bool mayClose();

  /// Restores what a crash left unsaved: at once, or else when the user asks for it.
  void recover(bool atOnce);
  void fillRecentMenu(QMenu& menu);

 private:
  bool mayDropRuns();
  bool openCase(const QString& file);
  bool import(const QString& file, ImportAs role);
  bool saveTo(const QString& file);

  Document& document_;
  Session& session_;
  Workspace& workspace_;
  CaseRecovery recovery_;
  ResultsViewer results_;
};

/// The start of a name for the files that are made from a document: "cylinder".
QString fileStem(const Document& document);

}  // namespace savflow
