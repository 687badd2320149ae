#include <QTest>

#include "tests/ui/pilot.hpp"
#include "ui/charts/chart.hpp"
#include "ui/charts/chart_panel.hpp"
#include "ui/views/view_area.hpp"
#include "ui/window/workspace.hpp"

using namespace savflow;

/// CTest runs it with no driver, and with one that is too old.
class NoOpenGlTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  void theWindowNamesTheMendAndStillGivesResults() {
    Pilot::prepare();
    Pilot pilot(smallCylinder());
    const auto namesTheMend = [](const QString& text) {
      return text.contains("OpenGL") && text.contains("libgl1-mesa-dri");
    };
    QVERIFY(namesTheMend(pilot.views().canvas()->accessibleDescription()));
    pilot.runToEnd();
    QVERIFY(pilot.result("Cd now") > 0);
    Chart& chart = *pilot.window().workspace().charts().chart();
    pilot.waitFor([&] { return namesTheMend(chart.accessibleDescription()); }, "the chart's message", 30);
    pilot.trigger("copyViews");
    pilot.waitFor([&] { return namesTheMend(pilot.banners()); }, "the banner", 30);

    chart.copy().save(pilot.path("chart.pdf"));
    QVERIFY(QFile(pilot.path("chart.pdf")).size() > 3000);
    pilot.expectFile(pilot.path("report.html"));
    pilot.trigger("report");
    pilot.waitFor([&] { return QFile::exists(pilot.path("report.html")); }, "the report", 30);
  }
};

QTEST_MAIN(NoOpenGlTest)
#include "no_opengl_test.moc"
