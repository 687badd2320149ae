// The File, Edit, View and Help menus.
#include "ui/window/menus.hpp"

#include <QActionGroup>
#include <QApplication>
#include <QMenuBar>
#include <QSettings>
#include <QSplitter>

#include "ui/common/strings.hpp"
#include "ui/common/theme.hpp"
#include "ui/common/widgets.hpp"
#include "ui/panels/form.hpp"
#include "ui/views/view_area.hpp"
#include "ui/window/exports.hpp"
#include "ui/window/files.hpp"
#include "ui/window/help.hpp"

namespace savflow {
namespace {

/// Folds one side of a splitter away, or gives it `share` of the room.
void toggleSide(QSplitter& splitter, int side, double share) {
  QList<int> sizes = splitter.sizes();
  const int room = sizes[0] + sizes[1];
  sizes[side] = sizes[side] > 0 ? 0 : static_cast<int>(share * room);
  sizes[1 - side] = room - sizes[side];
  splitter.setSizes(sizes);
}

}  // namespace

Menus::Menus(MainWindow& window) : window_(window) {
  addFileMenu();
  addEditMenu();
  addDrawMenu();
  addViewMenu();
  addRunMenu();
  addStudyMenu();
  addHelpMenu();
  addTools();
}

void Menus::refresh() {
  for (const auto& refresher : refreshers_) refresher();
}

QAction* Menus::add(QMenu* menu, const Command& command) {
  QAction* action = menu->addAction(command.icon.isEmpty() ? QIcon() : icon(command.icon), command.text);
  action->setObjectName(command.name);
  action->setShortcut(command.keys);
  QString tip = action->iconText().remove("…");
  if (!command.keys.isEmpty()) tip += " (" + command.keys.toString(QKeySequence::NativeText) + ')';
  action->setToolTip(command.tip.isEmpty() ? tip : asMarkup(tip + '\n' + command.tip));
  connect(action, &QAction::triggered, this, [this, act = command.act] {
    commitTyping();
    act();
    refresh();
  });
  if (command.enabled)
    refreshers_.emplace_back([action, enabled = command.enabled] { action->setEnabled(enabled()); });
  return action;
}

void Menus::addFileMenu() {
  Files* files = &window_.files();
  QMenu* menu = window_.menuBar()->addMenu("&File");
  add(menu, {"new", "&New…", [=] { files->openNew(); }, "new", QKeySequence::New,
             "A channel, a free stream, a duct, a pipe, a box or a file."});
  add(menu, {"examples", "E&xamples…", [=] { files->openExample(); }, "gallery", {"Ctrl+G"}});
  add(menu, {"open", "&Open…", [=] { files->askToOpen(); }, "open", QKeySequence::Open});
  QMenu* recent = menu->addMenu("Open &recent");
  recent->setObjectName("recent");
  connect(recent, &QMenu::aboutToShow, files, [=] { files->fillRecentMenu(*recent); });
  add(menu, {"openResults", "Open resu&lts…", [=] { files->askToOpenResults(); }, {}, {"Ctrl+Shift+O"}});
  add(menu,
      {"import", "&Import a mesh or a solid…", [=] { files->askToImport(ImportAs::Case); }, {}, {"Ctrl+I"}});
  menu->addSeparator();
  add(menu, {"save", "&Save", [=] { files->save(); }, "save", QKeySequence::Save});
  add(menu, {"saveAs", "Save &as…", [=] { files->saveAs(); }, {}, {"Ctrl+Shift+S"}});
  addExportMenu(menu->addMenu(icon("export"), "&Export"));
  menu->addSeparator();
  add(menu, {"quit", "&Quit", [this] { window_.close(); }, {}, {"Ctrl+Q"}});
}

void Menus::addExportMenu(QMenu* menu) {
  Exports* exports = &window_.exports();
  const auto hasFlow = [this] { return workspace_.snapshot() != nullptr; };
  const auto hasMesh = [this] { return session_.mesher().state() == Mesher::State::Ready; };
  menu->menuAction()->setObjectName("export");
  add(menu, {"screenshot",
             "&Screenshot…",
             [=] { exports->screenshot(); },
             "screenshot",
             {"Ctrl+P"},
             "A view, all views or the chart, sized for a slide or a paper."});
  add(menu, {"video",
             "&Video…",
             [=] { exports->video(); },
             "video",
             {"Ctrl+Shift+V"},
             "The run so far, as a video or as numbered pictures.",
             hasFlow});
  add(menu, {"report",
             "Re&port…",
             [=] { exports->report(); },
             "report",
             {"Ctrl+R"},
             "The set-up, the mesh, the results and the figures, in one HTML file.",
             hasFlow});
  add(menu, {"exportFields", "&Fields as VTU…", [=] { exports->fields(); }, {}, {"Ctrl+E"}, {}, hasFlow});
  add(menu, {"exportChart", "&Chart as CSV, PDF or SVG…", [=] { exports->chart(); }, {}, {}, {}, hasFlow});
  add(menu, {"exportMesh", "&Mesh…", [=] { exports->mesh(); }, {}, {}, {}, hasMesh});
  QAction* record = add(menu, {"record",
                               "&Record a series…",
                               [=] { exports->toggleRecording(); },
                               "record",
                               {},
                               "Writes VTU files, the history and checkpoints to a folder as the run goes."});
  record->setCheckable(true);
  refreshers_.emplace_back([this, record] { record->setChecked(!session_.recording().empty()); });
}

void Menus::addEditMenu() {
  QMenu* menu = window_.menuBar()->addMenu("&Edit");
  const auto addHistory = [menu](QAction* action, const char* name, const QList<QKeySequence>& keys) {
    action->setObjectName(name);
    action->setIcon(icon(name));
    action->setShortcuts(keys);
    menu->addAction(action);
  };
  addHistory(document_.undoStack().createUndoAction(&window_, "&Undo"), "undo", {{"Ctrl+Z"}});
  addHistory(document_.undoStack().createRedoAction(&window_, "&Redo"), "redo",
             {{"Ctrl+Shift+Z"}, {"Ctrl+Y"}});
  menu->addSeparator();
  ViewArea* views = &workspace_.views();
  const auto selected = [this](std::initializer_list<Selection::Kind> kinds) {
    return [this, wanted = std::vector(kinds)] {
      return std::find(wanted.begin(), wanted.end(), document_.selection().kind) != wanted.end();
    };
  };
  using enum Selection::Kind;
  add(menu, {"duplicate",
             "&Duplicate",
             [=] { views->duplicateSelection(); },
             "duplicate",
             {"Ctrl+D"},
             {},
             selected({Body, Refinement})});
  add(menu, {"delete",
             "De&lete",
             [=] { views->deleteSelection(); },
             "delete",
             QKeySequence::Delete,
             {},
             selected({Body, Refinement, Probe})});
  menu->addSeparator();
  add(menu,
      {"copyViews", "&Copy the views", [this] { window_.exports().copyViews(); }, {}, {"Ctrl+Shift+C"}});
}

void Menus::addViewMenu() {
  QMenu* menu = window_.menuBar()->addMenu("&View");
  ViewArea* views = &workspace_.views();
  add(menu, {"fitViews", "&Fit the view", [=] { views->fit(); }, {}, {"Ctrl+0"}});
  add(menu, {"zoomIn", "Zoom &in", [=] { views->zoom(1.25); }, {}, QKeySequence::ZoomIn});
  add(menu, {"zoomOut", "Zoom &out", [=] { views->zoom(0.8); }, {}, QKeySequence::ZoomOut});
  menu->addSeparator();
  const auto addSwitch = [&](const Command& command, const std::function<bool()>& on) {
    QAction* action = add(menu, command);
    action->setCheckable(true);
    connect(menu, &QMenu::aboutToShow, action, [action, on] { action->setChecked(on()); });
  };
  addSwitch({"meshOnly",
             "&Mesh and boundaries",
             [this] { workspace_.setMeshOnly(!workspace_.meshOnly()); },
             {},
             {"M"}},
            [this] { return workspace_.meshOnly(); });
  addSwitch({"showPanel", "&Set-up panel", [this] { toggleSide(window_.splitter(), 0, 0.2); }, {}, {"F4"}},
            [this] { return window_.splitter().sizes().at(0) > 0; });
  addSwitch({"showCharts", "&Charts", [this] { toggleSide(workspace_.splitter(), 1, 0.32); }, {}, {"F10"}},
            [this] { return workspace_.splitter().sizes().at(1) > 0; });
  addSwitch(
      {"showResults", "&Results and runs", [this] { toggleSide(workspace_.columns(), 1, 0.2); }, {}, {"F12"}},
      [this] { return workspace_.columns().sizes().at(1) > 0; });
  addSwitch({"fullScreen",
             "F&ull screen",
             [this] { window_.setWindowState(window_.windowState() ^ Qt::WindowFullScreen); },
             {},
             {"F11"}},
            [this] { return window_.isFullScreen(); });
  menu->addSeparator();
  auto* looks = new QActionGroup(this);
  const QStringList names{"System", "Light", "Dark"};
  for (int look = 0; look < names.size(); ++look) {
    QAction* action = add(menu, {"look." + names[look].toLower(), names[look] + " colours", [look] {
                                   QSettings().setValue("appearance", look);
                                   setAppearance(static_cast<Appearance>(look));
                                 }});
    action->setCheckable(true);
    action->setChecked(look == QSettings().value("appearance").toInt());
    looks->addAction(action);
  }
}

void Menus::addHelpMenu() {
  QMenu* menu = window_.menuBar()->addMenu("&Help");
  add(menu, {"helpSchemes",
             "The &schemes",
             [this] { showHelp(&window_, "schemes", "The schemes"); },
             "help",
             {"F1"}});
  add(menu,
      {"helpControls", "&Mouse and keys", [this] { showHelp(&window_, "controls", "Mouse and keys"); }});
  add(menu, {"about", "&About savflow",
             [this] { showHelp(&window_, "about", "About savflow " + QApplication::applicationVersion()); }});
}

}  // namespace savflow
