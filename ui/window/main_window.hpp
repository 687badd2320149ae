#pragma once

#include <QMainWindow>
#include <memory>

#include "ui/document/session.hpp"

class QSplitter;

namespace savflow {

class Exports;
class Files;
class Menus;
class SetupPanel;
class Workspace;
class StatusLine;
class StudyWindow;
struct Sweepable;

/// Names the application, and sets its look and its locale. Call it once, right after QApplication.
void prepareApplication();

/// Puts the panel, the workspace and the menus around a document, and remembers their layout.
class MainWindow : public QMainWindow {
  Q_OBJECT

 public:
  /// Opens on the cylinder, or on a case that a crash left unsaved, unless `path` names something else.
  explicit MainWindow(const QString& path = {}, bool run = false);
  ~MainWindow() override;

  Document& document() { return document_; }
  Session& session() { return session_; }
  Workspace& workspace() { return *workspace_; }
  Files& files() { return *files_; }
  Exports& exports() { return *exports_; }
  StatusLine& status() { return *status_; }
  /// Between the set-up panel and the workspace.
  QSplitter& splitter() { return *splitter_; }

  /// Shows it.
  StudyWindow& studyWindow();
  /// Whether no typed value stands refused. If one does, it is shown.
  bool readyToRun();

 protected:
  void closeEvent(QCloseEvent* event) override;
  void dragEnterEvent(QDragEnterEvent* event) override;
  void dropEvent(QDropEvent* event) override;

 private:
  void refresh();
  void sweep(const Sweepable& number);
  void restoreLayout();
  void saveLayout();

  Document document_;
  Session session_;
  Workspace* workspace_;
  SetupPanel* panel_;
  StatusLine* status_;
  QSplitter* splitter_;
  StudyWindow* study_ = nullptr;
  std::unique_ptr<Files> files_;
  std::unique_ptr<Exports> exports_;
  std::unique_ptr<Menus> menus_;
};

}  // namespace savflow
