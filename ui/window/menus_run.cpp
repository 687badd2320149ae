// The Run and Study menus.
#include <QAction>
#include <QMenuBar>
#include <QRegularExpression>

#include "solver/study/paper.hpp"
#include "ui/charts/timeline.hpp"
#include "ui/common/strings.hpp"
#include "ui/study/study_window.hpp"
#include "ui/views/view_area.hpp"
#include "ui/window/exports.hpp"
#include "ui/window/files.hpp"
#include "ui/window/menus.hpp"

namespace savflow {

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

}  // namespace savflow
