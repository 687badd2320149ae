#include <vtkChartXY.h>
#include <vtkContextActor.h>
#include <vtkContextScene.h>
#include <vtkDataSet.h>
#include <vtkMapper.h>
#include <vtkPlot.h>
#include <vtkPointData.h>
#include <vtkTable.h>
#include <vtkUnsignedCharArray.h>

#include <QCheckBox>
#include <QClipboard>
#include <QComboBox>
#include <QTest>
#include <QTreeWidget>

#include "solver/case/case_file.hpp"
#include "tests/ui/pilot.hpp"
#include "tests/ui/views/support.hpp"
#include "ui/charts/chart.hpp"
#include "ui/charts/chart_panel.hpp"
#include "ui/render/render_thread.hpp"
#include "ui/render/render_window.hpp"
#include "ui/window/workspace.hpp"

using namespace savflow;
using namespace savflow::test;

/// What one of VTK's windows holds.
struct Rendered {
  QByteArray pixels;
  double value = NAN;  ///< A field's largest, or the end of the curve of the modified SAV energy.
};

namespace {

/// By the first word of their names.
std::map<QString, Rendered> readRenderWindows() {
  return waitForDrawing([] {
    std::map<QString, Rendered> found;
    for (RenderWindow* window : RenderWindow::all) {
      Rendered& own = found[QString(window->GetWindowName()).section('/', 0, 0)];
      vtkNew<vtkUnsignedCharArray> pixels;
      window->GetPixelData(0, 0, window->GetSize()[0] - 1, window->GetSize()[1] - 1, 0, pixels, 0);
      own.pixels = {reinterpret_cast<const char*>(pixels->GetPointer(0)), pixels->GetNumberOfValues()};
      vtkObject* first = window->renderer().GetViewProps()->GetItemAsObject(0);
      if (auto* actor = vtkActor::SafeDownCast(first)) {
        if (vtkDataArray* field = actor->GetMapper()->GetInput()->GetPointData()->GetScalars())
          own.value = field->GetRange()[1];
      } else {
        auto* chart = vtkChartXY::SafeDownCast(vtkContextActor::SafeDownCast(first)->GetScene()->GetItem(0));
        for (vtkIdType i = 0; i < chart->GetNumberOfPlots(); ++i)
          if (vtkTable* table = chart->GetPlot(i)->GetInput();
              chart->GetPlot(i)->GetLabel() == "modified SAV" && table->GetNumberOfRows() > 0)
            own.value = table->GetValue(table->GetNumberOfRows() - 1, 1).ToDouble();
      }
    }
    return found;
  });
}

void tick(Pilot& pilot, int row) {
  auto& list = pilot.find<QTreeWidget>("runList");
  QTest::mouseClick(list.viewport(), Qt::LeftButton, {},
                    {10, list.visualItemRect(list.topLevelItem(row)).center().y()});
}

QStringList legendOf(Pilot& pilot) {
  QStringList names;
  for (const Series& series : pilot.window().workspace().charts().chart()->plot().series)
    names << series.name;
  return names;
}

}  // namespace

/// The whole window, as VTK draws it.
class DrawingTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  void initTestCase() { Pilot::prepare(); }
  void init() { Pilot::forgetSettings(); }

  void vtkRendersTheFourQuantitiesWhileTheCylinderRuns() {
    Pilot pilot;
    pilot.type("time.end", "1e4");
    pilot.trigger("run");
    const QStringList names{"velocity", "pressure", "divergence", "Energy"};
    std::map<QString, Rendered> last;
    for (int round = 0; round < 4; ++round) {
      std::map<QString, Rendered> now;
      const auto changed = [&](const QString& name) {
        return std::isfinite(now[name].value) && now[name].value != last[name].value &&
               now[name].pixels != last[name].pixels;
      };
      pilot.waitFor([&] { return now = readRenderWindows(), std::ranges::all_of(names, changed); },
                    "all four to change", 60);
      QVERIFY(pilot.session().running());
      last = now;
    }

    // At rest, they are the solver's.
    pilot.trigger("pause");
    pilot.settle();
    const Chart& chart = *pilot.window().workspace().charts().chart();
    pilot.waitFor([&] { return chart.upToDate(); }, "the chart");
    last = readRenderWindows();
    for (const Quantity quantity : {Quantity::Speed, Quantity::Pressure, Quantity::Divergence})
      QVERIFY(std::abs(last[QString(quantity.name.data())].value /
                           std::ranges::max(nodalValues(pilot.flow(), quantity)) -
                       1) < 0.02);
    QVERIFY(std::abs(last["Energy"].value / pilot.summary().savEnergy - 1) < 1e-9);
    QVERIFY(chart.plot().readout.contains(displayNumber(pilot.summary().savEnergy, 5) + " m⁴/s²"));
  }

  void exportsTakeTheMomentOfTheClick_data() {
    QTest::addColumn<QString>("subject");
    for (const char* subject : {"View 1", "The chart"}) QTest::newRow(subject) << subject;
  }
  void exportsTakeTheMomentOfTheClick() {
    QFETCH(QString, subject);
    Pilot pilot(smallCylinder());
    pilot.runToEnd();
    const auto shoot = [&](bool runOn) {
      QApplication::clipboard()->clear();
      pilot.expect([&](QWidget&) {
        if (runOn) pilot.window().findChild<QAction*>("run")->trigger();
        pilot.settle();
        pilot.choose("pictureSubject", subject);
        pilot.press("pictureCopy");
      });
      pilot.trigger("screenshot");
      pilot.waitFor([] { return !QApplication::clipboard()->image().isNull(); }, "the clipboard");
      return QApplication::clipboard()->image();
    };
    const QImage before = shoot(false);
    QCOMPARE(shoot(true), before);
    QCOMPARE(pilot.summary().time, 0.2);
    QVERIFY(shoot(false) != before);
  }

  void overlaidRunsAreNamedAndKeepToTheirCase() {
    Pilot pilot(smallCylinder());
    pilot.runToEnd();
    pilot.trigger("reset");
    pilot.choose("scheme.method", "SR-SAV");
    pilot.type("scheme.epsilon", "0.01");
    pilot.runToEnd();
    pilot.window().workspace().charts().showTab(ChartPanel::Tab::Divergence);
    QCOMPARE(legendOf(pilot), QStringList{"largest"});
    tick(pilot, 1);
    QCOMPARE(legendOf(pilot).at(0), "largest (run 2: SR-SAV)");
    QVERIFY(legendOf(pilot).at(1).startsWith("largest (run 1: P-SAV, ε = "));

    pilot.window().document().open(parseCase(smallCylinder()));
    pilot.settle();
    QCOMPARE(legendOf(pilot), QStringList());
    pilot.runToEnd();
    QCOMPARE(legendOf(pilot), QStringList{"largest"});
    QCOMPARE(pilot.find<QTreeWidget>("runList").topLevelItem(2)->checkState(0), Qt::Unchecked);
    tick(pilot, 1);  // Two cases may still be compared.
    QCOMPARE(legendOf(pilot).size(), 2);
    pilot.pickRow("runList", "1 ");
    QCOMPARE(legendOf(pilot), QStringList{"largest"});
  }

  void tickBoxesShowInDarkColours() {
    Pilot pilot(smallCylinder());
    pilot.runToEnd();
    pilot.trigger("reset");
    setAppearance(Appearance::Dark);
    auto& list = pilot.find<QTreeWidget>("runList");
    QCheckBox alone;
    QCoreApplication::processEvents();
    for (const QImage& box : {list.viewport()->grab(list.visualRect(list.model()->index(1, 0))).toImage(),
                              alone.grab().toImage()}) {
      const int all = box.width() * box.height();
      QVERIFY(all - pixelsLike(box, box.pixelColor(0, 0), 80) > 30);
    }
    setAppearance(Appearance::Light);
  }
};

QTEST_MAIN(DrawingTest)
#include "drawing_test.moc"
