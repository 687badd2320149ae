#include "tests/ui/pilot.hpp"

#include <QAbstractButton>
#include <QApplication>
#include <QClipboard>
#include <QComboBox>
#include <QContextMenuEvent>
#include <QDir>
#include <QElapsedTimer>
#include <QLabel>
#include <QLineEdit>
#include <QMenuBar>
#include <QScrollArea>
#include <QSettings>
#include <QStandardPaths>
#include <QTest>
#include <QToolBar>
#include <QToolButton>
#include <QTreeWidget>

#include "ui/panels/section.hpp"
#include "ui/views/view_area.hpp"
#include "ui/window/workspace.hpp"

namespace savflow {
namespace {

void require(bool holds, const QString& complaint) {
  if (!holds) throw std::runtime_error(complaint.toStdString());
}

void clickOn(QWidget& widget, QPoint at = {}) {
  QTest::mouseClick(&widget, Qt::LeftButton, {}, at);
}

/// The entries that lead from a menu to an action.
QList<QAction*> wayTo(const QWidget& menu, const QString& name) {
  for (QAction* entry : menu.actions()) {
    if (entry->objectName() == name) return {entry};
    const QList<QAction*> rest = entry->menu() ? wayTo(*entry->menu(), name) : QList<QAction*>();
    if (!rest.isEmpty()) return QList{entry} + rest;
  }
  return {};
}

void clickEntry(QMenu& menu, QAction* entry) {
  const QPoint at = menu.actionGeometry(entry).center();
  QTest::mouseMove(&menu, at);
  clickOn(menu, at);
}

}  // namespace

std::string smallCylinder() {
  return R"(
    title = "Small cylinder"
    mesh = { size = 0.12, body_size = 0.04 }
    fluid.viscosity = 0.025
    time = { end = 0.1, step = 0.005 }
    boundary.left = { type = "velocity", profile = "parabolic", speed = 1 }
    boundary.right.type = "outflow"
    force = [{ boundary = "cylinder", velocity = 1, length = 0.2 }]
    [geometry]
    domain = { shape = "rectangle", min = [0, 0], max = [1.6, 0.6] }
    body = [{ name = "cylinder", shape = "circle", center = [0.4, 0.3], radius = 0.1 }])";
}

void Pilot::prepare() {
  static const QTemporaryDir home;
  qputenv("XDG_CONFIG_HOME", home.filePath("config").toUtf8());
  qputenv("XDG_DATA_HOME", home.filePath("data").toUtf8());
  QSettings::setPath(QSettings::NativeFormat, QSettings::UserScope, home.filePath("config"));
  QApplication::setAttribute(Qt::AA_DontUseNativeDialogs);
  QApplication::setQuitOnLastWindowClosed(false);
  prepareApplication();
}

void Pilot::forgetSettings() {
  QSettings().clear();
  QDir(QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation)).removeRecursively();
}

Pilot::Pilot(const std::string& caseText, QSize size) : folder_(QDir::tempPath() + "/savflow é & co XXXXXX") {
  const QString file = caseText.empty() ? QString() : write("case.toml", QByteArray::fromStdString(caseText));
  if (!QSettings().contains("fullSpeed")) QSettings().setValue("fullSpeed", true);
  window_ = std::make_unique<MainWindow>(file);
  window_->setGeometry(QRect({0, 0}, size));
  window_->show();
  require(QTest::qWaitForWindowExposed(window_.get(), 60000), "The window did not appear");
  QObject::connect(&dialogWatch_, &QTimer::timeout, [this] { answerDialog(); });
  dialogWatch_.setInterval(20);
  waitFor([&] { return file.isEmpty() || window_->document().file() == file || !banners().isEmpty(); },
          "the case");
  settle();
}

Pilot::~Pilot() = default;

ViewArea& Pilot::views() {
  return window_->workspace().views();
}

const Snapshot& Pilot::flow() {
  require(session().state().snapshot != nullptr, "There is no flow. " + banners());
  return *session().state().snapshot;
}

QString Pilot::write(const QString& name, const QByteArray& content) const {
  QFile file(path(name));
  require(file.open(QIODevice::WriteOnly) && file.write(content) == content.size(), "Cannot write " + name);
  return file.fileName();
}

QString Pilot::banners() {
  QStringList texts;
  for (const QLabel* label : window_->findChildren<QLabel*>("bannerText")) texts << label->text();
  return texts.join('\n');
}

QWidget& Pilot::scope() {
  return QApplication::activeModalWidget() ? *QApplication::activeModalWidget() : *window_;
}

void Pilot::bringIntoView(QWidget& widget) {
  for (QWidget* outer = widget.parentWidget(); outer; outer = outer->parentWidget()) {
    if (auto* section = qobject_cast<PanelSection*>(outer); section && !section->expanded())
      clickOn(find("section." + section->objectName()));
    QCoreApplication::sendPostedEvents(nullptr, QEvent::LayoutRequest);
    if (auto* area = qobject_cast<QScrollArea*>(outer)) area->ensureWidgetVisible(&widget);
  }
  require(widget.isVisible() && widget.isEnabled(), widget.objectName() + " is hidden or greyed out");
  widget.activateWindow();
  waitFor([&] { return widget.isActiveWindow(); }, "the focus");
}

void Pilot::trigger(const QString& action) {
  ++actions_;
  const QList<QAction*> way = wayTo(*window_->menuBar(), action);
  require(!way.isEmpty() && way.back()->isEnabled(), action + " is not on offer");
  if (QWidget* button = window_->findChild<QToolBar*>("tools")->widgetForAction(way.back())) {
    bringIntoView(*button);
    return clickOn(*button);
  }
  clickOn(*window_->menuBar(), window_->menuBar()->actionGeometry(way.front()).center());
  for (qsizetype i = 1; i < way.size(); ++i) {
    QMenu& menu = *way[i - 1]->menu();
    waitFor([&] { return menu.isVisible(); }, "a menu");
    clickEntry(menu, way[i]);
  }
}

void Pilot::press(const QString& button) {
  ++actions_;
  auto& found = find<QAbstractButton>(button);
  bringIntoView(found);
  clickOn(found, {8, found.height() / 2});  // A check box does not reach across its row.
}

void Pilot::mend(const QString& text) {
  ++actions_;
  for (QAbstractButton* button : window_->findChildren<QAbstractButton*>("bannerMend"))
    if (button->text().contains(text)) return clickOn(*button);
  require(false, "No banner offers " + text + ". " + banners());
}

void Pilot::type(const QString& field, const QString& text) {
  ++actions_;
  QWidget& found = find(field);
  bringIntoView(found);
  found.setFocus(Qt::MouseFocusReason);
  clickOn(found);
  QTest::keyClick(&found, Qt::Key_A, Qt::ControlModifier);
  QTest::keyClick(&found, Qt::Key_Backspace);
  for (const QChar letter : text) QTest::sendKeyEvent(QTest::Click, &found, Qt::Key_unknown, letter, {});
  // In a form, Enter would press the dialog's button.
  const bool inForm = QApplication::activeModalWidget() && field != "fileNameEdit";
  QTest::keyClick(&found, qobject_cast<QLineEdit*>(&found) && !inForm ? Qt::Key_Return : Qt::Key_Tab);
}

void Pilot::choose(const QString& comboBox, const QString& label) {
  ++actions_;
  auto& box = find<QComboBox>(comboBox);
  const int row = box.findText(label);
  require(row >= 0, comboBox + " does not offer " + label);
  bringIntoView(box);
  clickOn(box, {box.width() - 8, box.height() / 2});
  waitFor([&] { return box.view()->isVisible(); }, "a list of choices");
  QTest::keyClick(box.view(), Qt::Key_Home);
  for (int i = 0; i < row; ++i) QTest::keyClick(box.view(), Qt::Key_Down);
  QTest::keyClick(box.view(), Qt::Key_Return);
}

QPoint Pilot::rowIn(const QString& list, const QString& text) {
  auto& tree = find<QTreeWidget>(list);
  bringIntoView(tree);
  const int column = list == "runList" ? 1 : 0;
  const QList<QTreeWidgetItem*> items =
      tree.findItems(text, column == 0 ? Qt::MatchExactly : Qt::MatchStartsWith, column);
  require(!items.isEmpty(), list + " has no " + text);
  tree.scrollToItem(items.front());
  return tree.visualItemRect(items.front()).center();
}

void Pilot::pickRow(const QString& list, const QString& text, Qt::KeyboardModifiers modifiers) {
  ++actions_;
  const QPoint at = rowIn(list, text);
  QTest::mouseClick(find<QTreeWidget>(list).viewport(), Qt::LeftButton, modifiers, at);
}

void Pilot::rightClick(QWidget& widget, QPoint at, const QString& entry) {
  actions_ += 2;
  bringIntoView(widget);
  QTest::mouseClick(&widget, Qt::RightButton, {}, at);
  QContextMenuEvent event(QContextMenuEvent::Mouse, at, widget.mapToGlobal(at));
  QApplication::sendEvent(&widget, &event);
  auto* menu = qobject_cast<QMenu*>(QApplication::activePopupWidget());
  require(menu != nullptr, "No menu opens");
  for (QAction* action : menu->actions())
    if (action->text() == entry) return clickEntry(*menu, action);
  menu->close();
  require(false, "The menu does not offer " + entry);
}

void Pilot::rightClick(const Point& point, const QString& entry) {
  rightClick(*views().canvas(), views().toCanvas(point).toPoint(), entry);
}

void Pilot::rightClickRow(const QString& list, const QString& text, const QString& entry) {
  const QPoint at = rowIn(list, text);
  rightClick(*find<QTreeWidget>(list).viewport(), at, entry);
}

void Pilot::startNew(const QString& kind, const std::function<void()>& fill) {
  expect([&](QWidget&) {
    if (kind != "Channel") pickRow("newKind", kind);
    if (fill) fill();
    press("newCreate");
  });
  trigger("new");
  settle();
}

double Pilot::result(const QString& name) {
  QApplication::clipboard()->clear();
  waitFor([this] { return find("copyResults").isEnabled(); }, "the results", 10);
  clickOn(find("copyResults"));
  const QString text = QApplication::clipboard()->text();
  for (const QString& line : text.split('\n'))
    if (line.section('\t', 0, 0) == name && line.contains('\t')) return line.section('\t', 1, 1).toDouble();
  throw std::runtime_error(("The results have no " + name + ":\n" + text).toStdString());
}

void Pilot::pickFromMenu(const QString& button, const QString& entry) {
  auto& found = find<QToolButton>(button);
  bringIntoView(found);
  bool offered = false;
  // The click returns only once the menu has closed.
  QTimer::singleShot(0, &found, [&] {
    for (QAction* action : found.menu()->actions()) {
      if (action->text() != entry) continue;
      offered = true;
      return clickEntry(*found.menu(), action);
    }
    found.menu()->close();
  });
  clickOn(found);
  require(offered, button + " does not offer " + entry);
}

void Pilot::click(const Point& point, Qt::KeyboardModifiers modifiers) {
  ++actions_;
  bringIntoView(*views().canvas());
  QTest::mouseClick(views().canvas(), Qt::LeftButton, modifiers, views().toCanvas(point).toPoint());
}

void Pilot::drag(const Point& from, const Point& to) {
  ++actions_;
  QWidget* canvas = views().canvas();
  bringIntoView(*canvas);
  const QPoint start = views().toCanvas(from).toPoint(), end = views().toCanvas(to).toPoint();
  QTest::mousePress(canvas, Qt::LeftButton, {}, start);
  for (int i = 1; i <= 4; ++i) QTest::mouseMove(canvas, start + (end - start) * i / 4);
  QTest::mouseRelease(canvas, Qt::LeftButton, {}, end);
}

void Pilot::shortcut(const QKeySequence& keys) {
  ++actions_;
  bringIntoView(*window_);
  QTest::keySequence(window_->focusWidget() ? window_->focusWidget() : window_.get(), keys);
}

void Pilot::expect(std::function<void(QWidget&)> answer) {
  answers_.push_back(std::move(answer));
  dialogWatch_.start();
}

void Pilot::expectFile(const QString& file) {
  expect([this, file](QWidget&) { type("fileNameEdit", file); });
}

void Pilot::expectButton(const QString& text) {
  expect([text](QWidget& dialog) {
    for (QAbstractButton* button : dialog.findChildren<QAbstractButton*>())
      if (button->text().remove('&').contains(text)) return clickOn(*button);
    require(false, "The dialog has no button " + text);
  });
}

void Pilot::answerDialog() {
  QWidget* dialog = QApplication::activeModalWidget();
  if (!dialog || answers_.empty()) return;
  const auto answer = answers_.front();
  answers_.pop_front();
  try {
    answer(*dialog);
  } catch (const std::exception& fault) {  // It must not unwind through Qt's event loop.
    dialogFault_ = fault.what();
    dialog->close();
  }
  if (answers_.empty()) dialogWatch_.stop();
}

void Pilot::waitFor(const std::function<bool()>& condition, const char* what, int seconds) {
  QElapsedTimer clock;
  clock.start();
  while (dialogFault_.empty() && !condition()) {
    require(clock.elapsed() < 1000LL * seconds, QString("Gave up waiting for %1. %2").arg(what, banners()));
    QEventLoop loop;
    QTimer::singleShot(5, &loop, &QEventLoop::quit);
    loop.exec();
  }
  require(dialogFault_.empty(), QString::fromStdString(dialogFault_));
}

void Pilot::settle() {
  QCoreApplication::processEvents();
  waitFor([this] { return session().idle() && views().upToDate(); }, "the window to settle", 900);
}

void Pilot::runToEnd() {
  trigger("run");
  settle();
  require(session().finished(), "The run did not finish. " + banners());
}

}  // namespace savflow
