#include <QApplication>
#include <cstdlib>
#include <iostream>
#include <string_view>

#include "app/common/stop_signals.hpp"
#include "solver/base/memory.hpp"
#include "ui/window/main_window.hpp"

namespace {

constexpr std::string_view usage = R"(Usage: savflow [CASE|MESH] [--run]

Opens the window: on the cylinder, or on a case file, a mesh, a solid, an airfoil,
a checkpoint or a results folder.

  --run      start the run at once
  --help     show this text
  --version  show the version

savflow-cli runs the same cases without a display.
)";

constexpr int interruptedStatus = 130;

/// Leaves the event loop, so that a recording gets its checkpoint and unsaved changes their copy. A second
/// signal ends the program at once.
void leave(int signalsSoFar) {
  if (signalsSoFar > 1) std::_Exit(interruptedStatus);
  QMetaObject::invokeMethod(qApp, [] { QApplication::exit(interruptedStatus); });
}

bool hasDisplay() {
  return !qEnvironmentVariableIsEmpty("DISPLAY") || !qEnvironmentVariableIsEmpty("WAYLAND_DISPLAY") ||
         !qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM");
}

}  // namespace

int main(int argc, char** argv) {
  savflow::restartIfMemoryIsLimited(argv);
  savflow::prepareHeap();
  QString path;
  bool run = false;
  for (int i = 1; i < argc; ++i) {
    const std::string_view argument = argv[i];
    if (argument == "--help" || argument == "-h" || argument == "--version") {
      std::cout << (argument == "--version" ? "savflow " SAVFLOW_VERSION "\n" : usage);
      return 0;
    }
    if (argument == "--run") {
      run = true;
    } else if (argument.starts_with('-') || !path.isEmpty()) {
      std::cerr << "savflow: unexpected argument \"" << argument << "\"\n\n" << usage;
      return 2;
    } else {
      path = QString::fromUtf8(argv[i]);
    }
  }
  if (!hasDisplay()) {
    std::cerr << "savflow: there is no display. savflow-cli runs a case without one.\n";
    return 1;
  }

  const QApplication application(argc, argv);
  savflow::prepareApplication();
  const savflow::StopSignals stopSignals(leave);
  savflow::MainWindow window(path, run);
  window.show();
  return QApplication::exec();
}
