#include "ui/window/menus.hpp"

#include <QActionGroup>
#include <QApplication>
#include <QMenuBar>
#include <QRegularExpression>
#include <QSettings>
#include <QSplitter>
#include <QToolBar>
#include <QToolButton>

#include "solver/case/queries.hpp"
#include "solver/study/paper.hpp"
#include "ui/charts/chart_panel.hpp"
#include "ui/charts/timeline.hpp"
#include "ui/common/strings.hpp"
#include "ui/common/theme.hpp"
#include "ui/common/widgets.hpp"
#include "ui/panels/setup_panel.hpp"
#include "ui/study/study_window.hpp"
#include "ui/views/view_area.hpp"
#include "ui/window/exports.hpp"
#include "ui/window/files.hpp"
#include "ui/window/help.hpp"
#include "ui/window/status_line.hpp"

namespace savflow {
namespace {

struct ToolEntry {
  Tool tool;
  const char *name, *text, *key, *tip;
  int dimension;  ///< Of the domains that it draws in, or 0 for any case.
  bool inToolBar = true;
};

// clang-format off
const std::vector<ToolEntry> tools{
    {Tool::Select, "select", "&Select", "S", "Click a shape or a boundary to set it; drag a body to move it.", 0},
    {Tool::Circle, "circle", "&Circle", "C", "Click to place a cylinder, or drag out its radius.", 2},
    {Tool::Ellipse, "ellipse", "&Ellipse", "E", "Click or drag to place an ellipse.", 2},
    {Tool::Rectangle, "rectangle", "&Rectangle", "R", "Click or drag to place a rectangle.", 2},
    {Tool::Polygon, "polygon", "Poly&gon", "G", "Click each corner, and the first again to close it.", 2},
    {Tool::Airfoil, "airfoil", "&Airfoil", "A", "Click or drag to place a NACA airfoil.", 2},
    {Tool::Refinement, "refinement", "Re&finement region", "F", "Drag out a region of finer cells.", 2},
    {Tool::Domain, "domain", "New &domain", "D", "Click the corners of a new domain, or along its centre line if it is a channel.", 2},
    {Tool::Spline, "spline", "Sp&line", "K", "Click points on a smooth body, and the first again to close it.", 2, false},
    {Tool::Channel, "channel", "Bra&nch", "N", "Click along the centre line of a channel that adds to the fluid.", 2, false},
    {Tool::Wall, "wall", "Thin &wall", "W", "Click along a wall of no thickness.", 2, false},
    {Tool::Opening, "opening", "&Opening in a side", "O", "Drag along a side to make that part an inlet.", 2, false},
    {Tool::Sphere, "sphere", "Sp&here", "H", "Click or drag on the slice to place a sphere.", 3},
    {Tool::Cylinder, "cylinder", "C&ylinder", "Y", "Click or drag on the slice to place a cylinder.", 3},
    {Tool::Box, "box", "&Box", "B", "Click or drag on the slice to place a box.", 3},
    {Tool::Seeds, "seeds", "S&treamline seeds", "L", "Drag on the slice: streamlines start along that line.", 3},
    {Tool::Probe, "probe", "&Probe and line plot", "P", "Click to add a probe; drag to plot along a line.", 0},
    {Tool::Dye, "dye", "D&ye", "I", "Click in the flow to release dye there, also while it runs.", 0}};
// clang-format on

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

void Menus::addDrawMenu() {
  QMenu* menu = window_.menuBar()->addMenu("&Draw");
  auto* group = new QActionGroup(this);
  for (const ToolEntry& entry : tools) {
    const auto choose = [this, &entry] {
      workspace_.views().setTool(entry.tool);
      workspace_.views().canvas()->setFocus();
      window_.status().setHint(entry.tip);
    };
    QAction* action =
        add(menu, {QString("tool.") + entry.name, entry.text, choose, entry.name, {entry.key}, entry.tip});
    action->setCheckable(true);
    group->addAction(action);
    refreshers_.emplace_back([this, action, &entry] {
      const std::optional<Shape>& domain = document_.setup().geometry.domain;
      const bool offered =
          entry.dimension == 0 ||
          (entry.tool == Tool::Seeds ? workspace_.snapshot() && workspace_.snapshot()->mesh->dimension == 3
                                     : domain && dimension(*domain) == entry.dimension);
      if (!offered && workspace_.views().tool() == entry.tool) workspace_.views().setTool(Tool::Select);
      action->setVisible(offered);
      if (workspace_.views().tool() == entry.tool) action->setChecked(true);
    });
  }
  menu->addSeparator();
  add(menu, {"importBody",
             "Body from a f&ile…",
             [this] { window_.files().askToImport(ImportAs::Body); },
             "open",
             {},
             {},
             [this] { return document_.setup().geometry.domain.has_value(); }});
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

void Menus::addRunMenu() {
  QMenu* menu = window_.menuBar()->addMenu("&Run");
  const auto hasRun = [this] { return session_.state().snapshot != nullptr; };
  const auto whenReady = [this](void (Session::*command)()) {
    return [this, command] {
      if (!window_.readyToRun()) return;
      workspace_.runs().show(workspace_.runs().present());
      workspace_.timeline().goLive();
      (session_.*command)();
    };
  };
  QAction* run = add(menu, {"run",
                            "&Run",
                            whenReady(&Session::run),
                            "run",
                            {"F5"},
                            "Edits take effect while it runs. After the end it goes on, or starts again if "
                            "the flow has been edited.",
                            [this] { return !session_.running(); }});
  const auto addOtherKind = [&](SolveKind kind, Command command) {
    command.act = [this, kind, start = whenReady(&Session::run), label = QString(command.text).remove('&')] {
      if (window_.readyToRun() && document_.tryEdit(label, [&](Case& setup) { setup.solve.kind = kind; }))
        start();
    };
    refreshers_.emplace_back([this, kind, action = add(menu, command)] {
      action->setVisible(document_.setup().solve.kind != kind);
    });
  };
  addOtherKind(
      SolveKind::Steady,
      {"steady",
       "St&eady",
       {},
       "steady",
       {"F9"},
       "Finds the steady flow directly, and checks whether it is stable. Each edit then solves again."});
  addOtherKind(SolveKind::Transient,
               {"inTime",
                "In ti&me",
                {},
                "in-time",
                {"F9"},
                "Follows the flow through time, from the steady flow if there is one."});
  QAction* pause = add(menu, {"pause",
                              "&Pause",
                              [this] { session_.pause(); },
                              "pause",
                              {"F6"},
                              {},
                              [this] { return session_.running(); }});
  add(menu, {"step",
             "&Step",
             whenReady(&Session::step),
             "step",
             {"F7"},
             "One time step, or one iteration of a steady solve.",
             [this] { return !session_.spent(); }});
  add(menu, {"reset",
             "Rese&t",
             [this] { session_.reset(); },
             "reset",
             {"F8"},
             "Back to t = 0. The set-up stays, and the run is kept in the list.",
             [this] { return session_.running() || workspace_.snapshot(); }});
  // Only in a view: on a button or a check box, Space has its usual job.
  auto* toggle = new QAction(this);
  toggle->setShortcut(Qt::Key_Space);
  toggle->setShortcutContext(Qt::WidgetShortcut);
  connect(toggle, &QAction::triggered, this, [run, pause] { (run->isEnabled() ? run : pause)->trigger(); });
  for (QWidget* canvas : workspace_.views().findChildren<QWidget*>(QRegularExpression("^view\\d$")))
    canvas->addAction(toggle);
  menu->addSeparator();

  menu->addAction(window_.findChild<QAction*>("record"));
  add(menu,
      {"checkpoint", "Save a &checkpoint…", [this] { window_.exports().checkpoint(); }, {}, {}, {}, hasRun});
  add(menu, {"resume", "Res&ume from a checkpoint…", [this] { window_.files().askToResume(); }});
}

void Menus::addStudyMenu() {
  QMenu* menu = window_.menuBar()->addMenu("&Study");
  add(menu, {"study",
             "&Study…",
             [this] { window_.studyWindow().showControls(); },
             "study",
             {"Ctrl+T"},
             "Vary Δt, ε, the mesh or any other value, and tabulate errors, orders and forces."});
  menu->addSeparator();
  menu->addAction("Reproduce the paper:")->setEnabled(false);
  int number = 0;
  for (const Study& table : paperTables())
    add(menu, {QString("paper.table%1").arg(++number), toQt(table.title),
               [this, table] { window_.studyWindow().run(table); }});
  number = 0;
  for (const PaperFigure& figure : paperFigures())
    add(menu, {QString("paper.figure%1").arg(++number), toQt(figure.title),
               [this, figure] { window_.studyWindow().run(figure); }});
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

void Menus::addTools() {
  QToolBar* bar = window_.addToolBar("Tools");
  bar->setObjectName("tools");
  bar->setMovable(false);
  bar->setIconSize({20, 20});
  const auto put = [&](const QString& name, bool labelled) {
    auto* action = window_.findChild<QAction*>(name);
    bar->addAction(action);
    auto* button = qobject_cast<QToolButton*>(bar->widgetForAction(action));
    if (action->menu()) button->setPopupMode(QToolButton::InstantPopup);
    if (!labelled) return;
    action->setIconText(action->iconText().remove("…"));
    button->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  };
  for (const char* name : {"run", "steady", "inTime", "pause", "step", "reset"}) put(name, true);
  bar->addSeparator();
  for (const char* name : {"undo", "redo"}) put(name, false);
  bar->addSeparator();
  for (const ToolEntry& entry : tools)
    if (entry.inToolBar) put(QString("tool.") + entry.name, false);
  bar->addSeparator();
  for (const char* name : {"screenshot", "video", "export"}) put(name, true);
  auto* gap = new QWidget;
  gap->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);
  bar->addWidget(gap);
  for (const char* name : {"examples", "study"}) put(name, true);
  for (const char* name : {"new", "open", "save"}) put(name, false);
}

}  // namespace savflow
