// The Draw menu and the tool bar.
#include <QActionGroup>
#include <QMenuBar>
#include <QToolBar>
#include <QToolButton>

#include "solver/case/queries.hpp"
#include "ui/views/view_area.hpp"
#include "ui/window/files.hpp"
#include "ui/window/menus.hpp"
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
    {Tool::Dye, "dye", "Dye", "I", "Click in the flow to release dye there, also while it runs.", 0}};
// clang-format on

}  // namespace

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
