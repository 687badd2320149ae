#pragma once

#include <QMainWindow>
#include <functional>
#include <memory>
#include <vector>

#include "ui/document/session.hpp"

class QSplitter;

namespace savflow {

class Exports;
class Files;
class SetupPanel;
class Workspace;
class StatusLine;
class StudyWindow;

/// Names the application, and sets its look and its locale. Call it once, right after QApplication.
void prepareApplication();

/// The window. Each QAction has an object name, such as "run" or "tool.circle", by which tests find it.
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

 protected:
  void closeEvent(QCloseEvent* event) override;
  void dragEnterEvent(QDragEnterEvent* event) override;
  void dropEvent(QDropEvent* event) override;

 private:
  struct Command {
    QString name, text;
    std::function<void()> act;
    QString icon;
    QKeySequence keys;
    QString tip;
    std::function<bool()> enabled;
  };

  // In menus.cpp.
  QAction* add(QMenu* menu, const Command& command);
  void addFileMenu();
  void addExportMenu(QMenu* menu);
  void addEditMenu();
  void addDrawMenu();
  void addViewMenu();
  void addRunMenu();
  void addStudyMenu();
  void addHelpMenu();
  void addTools();

  bool readyToRun();
  StudyWindow& studyWindow();
  void refresh();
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
  std::vector<std::function<void()>> refreshers_;  ///< Keep the actions in step with the state.
};

}  // namespace savflow
