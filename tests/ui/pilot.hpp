#pragma once

#include <QTemporaryDir>
#include <QTimer>
#include <deque>
#include <functional>
#include <memory>
#include <stdexcept>

#include "ui/window/main_window.hpp"

namespace savflow {

class ViewArea;

/// Works the real window as a user does, by mouse and key events. What cannot be done, such as typing
/// into a field that is not on show, throws std::runtime_error.
class Pilot {
 public:
  /// Gives the program settings and data folders of its own. Call it once, after QApplication.
  static void prepare();
  /// Forgets what earlier windows remembered.
  static void forgetSettings();

  /// Opens the window, on the case of this text if there is one, and waits for its mesh.
  explicit Pilot(const std::string& caseText = {}, QSize size = {1366, 768});
  ~Pilot();

  MainWindow& window() { return *window_; }
  ViewArea& views();
  const Case& setup() { return window_->document().setup(); }
  Session& session() { return window_->session(); }
  const Summary& summary() { return session().state().summary; }
  const Snapshot& flow();
  /// In a folder that goes with the pilot, and whose name has spaces and accents.
  QString path(const QString& name) const { return folder_.filePath(name); }
  QString write(const QString& name, const QByteArray& content) const;
  /// The texts of all banners.
  QString banners();

  /// In the dialog that is open, or else in the window.
  template <class Widget = QWidget>
  Widget& find(const QString& name) {
    for (Widget* widget : scope().findChildren<Widget*>(name))
      if (widget->isVisible()) return *widget;
    if (auto* hidden = scope().findChild<Widget*>(name)) return *hidden;
    throw std::runtime_error("There is no " + name.toStdString());
  }

  /// Clicks an action's tool button, or else goes through the menus.
  void trigger(const QString& action);
  void press(const QString& button);
  /// Clicks the banner's button whose text holds this.
  void mend(const QString& text);
  void type(const QString& field, const QString& text);
  void choose(const QString& comboBox, const QString& label);
  void pickRow(const QString& list, const QString& text, Qt::KeyboardModifiers modifiers = {});
  /// Opens a button's menu and clicks an entry.
  void pickFromMenu(const QString& button, const QString& entry);
  void click(const Point& point, Qt::KeyboardModifiers modifiers = {});
  void drag(const Point& from, const Point& to);
  void shortcut(const QKeySequence& keys);
  /// Right-clicks, and then clicks the entry of the menu that opens.
  void rightClick(QWidget& widget, QPoint at, const QString& entry);
  void rightClick(const Point& point, const QString& entry);
  void rightClickRow(const QString& list, const QString& text, const QString& entry);
  /// Goes through the dialog of New. `fill` sets its fields.
  void startNew(const QString& kind, const std::function<void()>& fill = {});
  /// How many clicks, choices and typed values it has taken so far.
  int actions() const { return actions_; }
  /// A number of the Results panel.
  double result(const QString& name);

  /// Each of these deals with one modal dialog to come, in order.
  void expect(std::function<void(QWidget& dialog)> answer);
  void expectFile(const QString& file);
  void expectButton(const QString& text);

  void waitFor(const std::function<bool()>& condition, const char* what, int seconds = 300);
  /// Waits until the mesher and the solver rest, and the views show it.
  void settle();
  void runToEnd();

 private:
  QWidget& scope();
  void bringIntoView(QWidget& widget);
  void answerDialog();
  QPoint rowIn(const QString& list, const QString& text);

  QTemporaryDir folder_;
  std::unique_ptr<MainWindow> window_;
  std::deque<std::function<void(QWidget&)>> answers_;
  QTimer dialogWatch_;
  std::string dialogFault_;
  int actions_ = 0;
};

/// A short channel with a cylinder at Re 8, on a coarse mesh: steady within a few hundred quick steps.
std::string smallCylinder();

}  // namespace savflow
