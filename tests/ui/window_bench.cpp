// Measures the real window, and prints one line of JSON. Usage: window-bench CASE [KEY=VALUE]...
#include <unistd.h>

#include <QApplication>
#include <QElapsedTimer>
#include <QFile>
#include <algorithm>
#include <cstdio>
#include <ctime>

#include "solver/case/case_file.hpp"
#include "tests/ui/pilot.hpp"
#include "ui/views/view_area.hpp"

using namespace savflow;

namespace {

/// From the kernel's record, so that loading the libraries counts too.
double secondsSinceLaunch() {
  QFile stat("/proc/self/stat");
  if (!stat.open(QIODevice::ReadOnly)) throw std::runtime_error("Cannot read /proc/self/stat");
  const QByteArray line = stat.readAll();
  const double ticks = line.mid(line.lastIndexOf(')') + 2).split(' ').at(19).toDouble();
  timespec now{};
  clock_gettime(CLOCK_BOOTTIME, &now);
  return double(now.tv_sec) + 1e-9 * double(now.tv_nsec) - ticks / double(sysconf(_SC_CLK_TCK));
}

double seconds(const QElapsedTimer& clock) {
  return 1e-9 * double(clock.nsecsElapsed());
}

/// From the release of the dragged cylinder to a drawn frame of a flow that has stepped on the new mesh.
double timeToSteer(Pilot& pilot) {
  pilot.trigger("run");
  pilot.waitFor([&] { return pilot.summary().time > 0.5; }, "the flow");
  pilot.drag({0.2, 0.2, 0}, {0.4, 0.23, 0});
  QElapsedTimer clock;
  clock.start();
  double steeredAt = -1;
  const QObject scope;
  QObject::connect(&pilot.session(), &Session::steered, &scope, [&](double time) { steeredAt = time; });
  pilot.waitFor([&] { return steeredAt >= 0 && pilot.summary().time > steeredAt; }, "the new flow", 60);
  const long frames = pilot.views().framesDrawn();
  pilot.waitFor([&] { return pilot.views().framesDrawn() > frames; }, "its picture");
  return seconds(clock);
}

/// The same, to a drawn frame of the new steady flow.
double timeToSolveAgain(Pilot& pilot) {
  pilot.trigger("steady");
  pilot.settle();
  const auto mesh = pilot.session().state().snapshot->mesh;
  pilot.drag({0.4, 0.23, 0}, {0.45, 0.2, 0});
  QElapsedTimer clock;
  clock.start();
  pilot.waitFor([&] { return pilot.session().state().snapshot->mesh != mesh && pilot.summary().steady; },
                "the new flow", 60);
  const long frames = pilot.views().framesDrawn();
  pilot.waitFor([&] { return pilot.views().framesDrawn() > frames; }, "its picture");
  return seconds(clock);
}

void measure(const char* file, std::vector<std::string> overrides) {
  constexpr double duration = 6;
  overrides.insert(overrides.end(), {"time.end=1e4", "scheme.convection=explicit"});
  Pilot pilot;
  const double launch = secondsSinceLaunch();
  pilot.views().setViews({{Quantity::Speed}, {Quantity::Pressure}, {Quantity::Divergence}});
  const double steer = timeToSteer(pilot), solveAgain = timeToSolveAgain(pilot);

  pilot.window().document().open(readCase(file, overrides));
  pilot.settle();
  pilot.trigger("run");
  pilot.waitFor([&] { return pilot.summary().steps > 100; }, "the flow");
  QElapsedTimer clock, sinceTick;
  double stall = 0;
  QTimer ticker;
  ticker.setTimerType(Qt::PreciseTimer);
  QObject::connect(&ticker, &QTimer::timeout, [&] {
    stall = std::max(stall, seconds(sinceTick));
    sinceTick.start();
  });
  const long steps = pilot.summary().steps, frames = pilot.views().framesDrawn();
  clock.start();
  sinceTick.start();
  ticker.start(5);
  pilot.waitFor([&] { return seconds(clock) > duration; }, "the clock");
  const double taken = seconds(clock);
  std::printf(
      "{\"launch_s\": %.2f, \"frames_per_s\": %.1f, \"steps_per_s\": %.1f, \"longest_stall_ms\": %.0f, "
      "\"steer_s\": %.2f, \"solve_again_s\": %.2f}\n",
      launch, double(pilot.views().framesDrawn() - frames) / taken,
      double(pilot.summary().steps - steps) / taken, 1000 * stall, steer, solveAgain);
}

}  // namespace

int main(int argc, char** argv) {
  if (argc < 2) {
    std::fputs("Usage: window-bench CASE [KEY=VALUE]...\n", stderr);
    return 2;
  }
  const QApplication application(argc, argv);
  Pilot::prepare();
  try {
    measure(argv[1], {argv + 2, argv + argc});
  } catch (const std::exception& error) {
    std::fprintf(stderr, "window-bench: %s\n", error.what());
    return 1;
  }
  return 0;
}
