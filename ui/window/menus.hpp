#pragma once

#include <QKeySequence>
#include <QObject>
#include <functional>
#include <vector>

#include "ui/window/main_window.hpp"

namespace savflow {

/// Fills a window's menus and tool bar. Each QAction has an object name, such as "run" or "tool.circle", by
/// which tests find it.
class Menus : public QObject {
 public:
  explicit Menus(MainWindow& window);

  /// Brings the actions in step with the window's state.
  void refresh();

 private:
  struct Command {
    QString name, text;
    std::function<void()> act;
    QString icon;
    QKeySequence keys;
    QString tip;
    std::function<bool()> enabled;
  };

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

  MainWindow& window_;
  Document& document_ = window_.document();
  Session& session_ = window_.session();
  Workspace& workspace_ = window_.workspace();
  std::vector<std::function<void()>> refreshers_;
};

}  // namespace savflow
