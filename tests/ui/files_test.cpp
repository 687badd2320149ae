#include <QAbstractButton>
#include <QApplication>
#include <QDir>
#include <QDragEnterEvent>
#include <QLabel>
#include <QListWidget>
#include <QMenu>
#include <QMimeData>
#include <QProcess>
#include <QScopeGuard>
#include <QSettings>
#include <QStandardPaths>
#include <QTest>

#include "solver/case/case_file.hpp"
#include "solver/case/gallery.hpp"
#include "solver/output/checkpoint.hpp"
#include "solver/output/results.hpp"
#include "tests/ui/pilot.hpp"
#include "ui/charts/chart.hpp"
#include "ui/charts/chart_panel.hpp"
#include "ui/charts/timeline.hpp"
#include "ui/common/theme.hpp"
#include "ui/views/view_area.hpp"
#include "ui/window/workspace.hpp"

using namespace savflow;

namespace {

void drop(Pilot& pilot, const QString& file) {
  QMimeData data;
  data.setUrls({QUrl::fromLocalFile(file)});
  QDragEnterEvent enter({600, 300}, Qt::CopyAction, &data, Qt::LeftButton, {});
  QApplication::sendEvent(&pilot.window(), &enter);
  QDropEvent release({600, 300}, Qt::CopyAction, &data, Qt::LeftButton, {});
  QApplication::sendEvent(&pilot.window(), &release);
}

void expectImport(Pilot& pilot, const std::function<void()>& choose = {}) {
  pilot.expect([&pilot, choose](QWidget& dialog) {
    if (!pilot.find("importAccept").isEnabled())
      QTest::keyClick(&dialog, Qt::Key_Return);  // Too early: ignored.
    pilot.waitFor([&] { return pilot.find<QLabel>("importReport").text() != "Reading…"; }, "the report");
    if (choose) choose();
    pilot.press("importAccept");
  });
}

void exportTo(Pilot& pilot, const QString& action, const QString& file) {
  pilot.expectFile(file);
  pilot.trigger(action);
  pilot.waitFor([&] { return QFile::exists(file) || !pilot.banners().isEmpty(); }, "the export");
}

}  // namespace

/// Nothing is lost, and users' files open.
class FilesTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  void initTestCase() { Pilot::prepare(); }
  void init() { Pilot::forgetSettings(); }

  void aMalformedCaseLeavesTheSetUp() {
    Pilot pilot(smallCylinder());
    pilot.type("fluid.viscosity", "0.5");
    const Case before = pilot.setup();
    pilot.expectFile(
        pilot.write("bad.toml", QByteArray::fromStdString(smallCylinder()).replace("viscosity", "viscosty")));
    pilot.trigger("open");
    QVERIFY2(pilot.banners().contains("bad.toml") && pilot.banners().contains("viscosity"),
             qPrintable(pilot.banners()));
    QVERIFY(pilot.setup() == before && pilot.window().isWindowModified());
  }

  void asksBeforeLosingChangesAndRemembersTheLayout() {
    {
      Pilot pilot(smallCylinder());
      pilot.type("mesh.size", "0.2");
      pilot.expectButton("Cancel");
      pilot.trigger("quit");
      QVERIFY(pilot.window().isVisible());
      pilot.expectButton("Save");
      pilot.trigger("quit");
      QVERIFY(!pilot.window().isVisible());
      QCOMPARE(readCase(pilot.path("case.toml").toStdString()).mesh.size, 0.2);
    }
    Pilot pilot;
    QVERIFY(pilot.find("mesh.size").isVisible());
    auto& recent = pilot.find<QMenu>("recent");
    recent.popup({});
    QVERIFY(recent.actions().at(0)->text().endsWith("case.toml"));
    recent.close();
  }

  void takesTheSettingsAndTheResultsOfTheFirstRelease() {
    const QString folder =
        qEnvironmentVariable("SAVFLOW_SOURCE_DIR") + "/tests/output/released/version-0.1/results";
    // As version 0.1 stored them, with each quantity by its place in a list.
    QSettings().setValue("appearance", 2);
    QSettings().setValue("recent", QStringList{folder + "/case.toml"});
    QSettings().setValue("layout/sections", QStringList{"mesh"});
    QSettings().setValue("layout/views",
                         QByteArray(R"([{"meshLines":true,"quantity":7},{"contours":true,"quantity":4}])"));
    prepareApplication();
    const auto restore = qScopeGuard([] { setAppearance(Appearance::System); });
    Pilot pilot;
    const std::vector<ViewSettings> views = pilot.views().views();
    QVERIFY(views.size() == 2 && views[0].quantity == Quantity::Vorticity && views[0].meshLines &&
            views[1].quantity == Quantity::Pressure && views[1].contours);
    QVERIFY(pilot.find("mesh.size").isVisible());
    QVERIFY(pilot.window().palette().window().color().lightness() < 128);
    auto& recent = pilot.find<QMenu>("recent");
    recent.popup({});
    QVERIFY(recent.actions().at(0)->text().endsWith("case.toml"));
    recent.close();

    Workspace& workspace = pilot.window().workspace();
    drop(pilot, folder);
    pilot.waitFor([&] { return workspace.snapshot() != nullptr && workspace.snapshot()->time > 0.099; },
                  "the results");
    QCOMPARE(workspace.timeline().frames().size(), 3U);
  }

  void asksBeforeDroppingALongRunThatIsInNoFile() {
    QSettings().setValue("askBeforeDroppingSeconds", 0);
    Pilot pilot(caseText(withOverrides(parseCase(smallCylinder()), {"time.end=1e5"})));
    pilot.trigger("run");
    pilot.waitFor([&] { return pilot.session().unkeptSeconds() > 0; }, "the flow");
    pilot.trigger("pause");
    pilot.settle();
    for (int turn = 0; turn < 2; ++turn) {  // As the present run, and then as a kept one.
      pilot.expectButton("Cancel");
      pilot.trigger("quit");
      QVERIFY(pilot.window().isVisible());
      if (turn == 0) pilot.trigger("reset");
    }
    pilot.settle();
    pilot.pickRow("runList", "1 ");
    pilot.expectFile(pilot.path("kept.savflow"));
    pilot.press("saveRun");
    pilot.waitFor([&] { return pilot.window().workspace().runs().unsavedSeconds() == 0; }, "the checkpoint");
    pilot.trigger("quit");
    QVERIFY(!pilot.window().isVisible());
  }

  void restoresAnUnsavedCaseAfterACrash() {
    const QDir copies(QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation) + "/recovery");
    Case unsaved;
    QString file;
    {
      Pilot pilot(smallCylinder());
      pilot.type("fluid.viscosity", "0.0625");
      unsaved = pilot.setup();
      file = pilot.window().document().file();
      pilot.waitFor([&] { return !QDir(copies.path()).entryList({"*.toml"}).isEmpty(); }, "the copy");
      QVERIFY(Pilot().setup() == galleryCase("cylinder"));  // A living window's copy is its own.
    }                                                       // It ends without having been closed.
    {
      Pilot pilot;
      QVERIFY(pilot.setup() == unsaved && pilot.window().isWindowModified());
      QCOMPARE(pilot.window().document().file(), file);
      pilot.expectButton("Discard");
      pilot.trigger("quit");
    }
    QVERIFY(Pilot().setup() == galleryCase("cylinder"));
  }

  void resumesFromACheckpointAsIfUninterrupted() {
    Pilot pilot(smallCylinder());
    pilot.runToEnd();
    const double uninterrupted = pilot.summary().kineticEnergy;
    pilot.trigger("reset");
    for (int i = 0; i < 7; ++i) pilot.trigger("step");
    pilot.settle();
    exportTo(pilot, "checkpoint", pilot.path("seven.savflow"));
    pilot.startNew("Closed box");
    pilot.expectFile(pilot.path("seven.savflow"));
    pilot.trigger("resume");
    pilot.waitFor([&] { return pilot.session().finished(); }, "the resumed run");
    QCOMPARE(pilot.summary().steps, 20);
    QVERIFY(std::abs(pilot.summary().kineticEnergy / uninterrupted - 1) < 1e-10);
  }

  void followsAFolderThatAnotherWindowRecords() {
    Pilot writer(smallCylinder());
    const QString folder = writer.path("results");
    QVERIFY(QDir().mkdir(folder));
    writer.expectFile(folder);
    writer.expect([](QWidget& dialog) {
      QTest::keyClicks(dialog.focusWidget(), "0.02");
      QTest::keyClick(&dialog, Qt::Key_Return);
    });
    writer.trigger("record");
    for (int i = 0; i < 9; ++i) writer.trigger("step");
    writer.settle();

    Pilot reader;
    Workspace& workspace = reader.window().workspace();
    drop(reader, folder);
    reader.waitFor([&] { return workspace.snapshot() != nullptr; }, "the results");
    QCOMPARE(workspace.timeline().frames().size(), 3U);
    writer.runToEnd();
    reader.waitFor(
        [&] { return reader.banners().contains("has ended") && workspace.snapshot()->time > 0.099; },
        "the rest");
    QCOMPARE(workspace.timeline().frames().size(), 6U);
    QCOMPARE(workspace.charts().chart()->plot().series.at(0).points.back().x(), 0.1);
    QVERIFY(norm(workspace.snapshot()->velocity.back() - writer.flow().velocity.back()) < 1e-6);
  }

  void aFailedExportIsReportedAndTheRunSurvives() {
    Pilot pilot(smallCylinder());
    pilot.trigger("step");
    pilot.settle();
    pilot.session().record(pilot.write("not a folder", "x").toStdString());
    pilot.runToEnd();
    for (const char* words : {"not a folder", "not being recorded"})
      QVERIFY2(pilot.banners().contains(words), qPrintable(pilot.banners()));
    QCOMPARE(pilot.summary().steps, 20);
  }

  void exportsAMeshThatImportsInMillimetres() {
    Pilot pilot(smallCylinder());
    const Mesh drawn = *pilot.session().mesher().result().mesh;
    exportTo(pilot, "exportMesh", pilot.path("drawn.msh"));
    QString report;
    pilot.expectFile(pilot.path("drawn.msh"));
    expectImport(pilot, [&] {
      pilot.choose("importUnit", "mm");
      report = pilot.find<QLabel>("importReport").text();
    });
    pilot.trigger("import");
    pilot.settle();
    QVERIFY2(report.contains("1600 × 600 µm"), qPrintable(report));
    const Mesh& imported = *pilot.session().mesher().result().mesh;
    QCOMPARE(imported.cellCount(), drawn.cellCount());
    QVERIFY(std::abs(measure(imported) / measure(drawn) / 1e-6 - 1) < 1e-9);
    pilot.trigger("step");
    pilot.settle();
    QCOMPARE(pilot.flow().step, 1);
  }

  void aDroppedAirfoilBecomesABody() {
    Pilot pilot(smallCylinder());
    expectImport(pilot, [&] { pilot.choose("importRole", "a body in the present case"); });
    drop(pilot, pilot.write(
                    "wedge.dat",
                    "Wedge\n1 0\n0.7 0.04\n0.3 0.08\n0.1 0.05\n0 0\n0.1 -0.03\n0.3 -0.04\n0.7 -0.02\n1 0\n"));
    pilot.waitFor([&] { return pilot.setup().geometry.bodies.size() == 2; }, "the body");
    pilot.type("shape.center.x", "1");
    pilot.settle();
    QVERIFY(pilot.session().mesher().result().mesh->findPatch("wedge"));
  }

  void aSolidDomainIsEditedInThreeDimensions() {
    Pilot pilot(smallCylinder());
    QByteArray solid = "solid cube\n";
    // The bits of a corner's number are its coordinates.
    for (const QByteArray& face : QByteArray("023 031 457 476 015 054 267 273 046 062 137 175").split(' ')) {
      solid += "facet normal 0 0 0\nouter loop\n";
      for (const char corner : face)
        solid +=
            QString("vertex %1 %2 %3\n").arg(corner & 1).arg(corner >> 1 & 1).arg(corner >> 2 & 1).toUtf8();
      solid += "endloop\nendfacet\n";
    }
    pilot.expectFile(pilot.write("solid.stl", solid + "endsolid cube\n"));
    expectImport(pilot);
    pilot.trigger("import");
    pilot.type("mesh.size", "0.3");
    pilot.type("shape.center.z", "2");
    pilot.settle();
    QVERIFY(std::abs(bounds(*pilot.session().mesher().result().mesh).max[2] - 3) < 1e-9);
    QVERIFY(!pilot.find("geometry.extrude").isVisible());
    pilot.trigger("tool.sphere");
  }

  void aScriptRunsOnlyWithConsent() {
    Pilot pilot(smallCylinder());
    pilot.write("square.geo", "SetFactory(\"OpenCASCADE\");\nRectangle(1) = {0, 0, 0, 1, 1};\n");
    const QString file =
        pilot.write("scripted.toml", "mesh.file = \"square.geo\"\nfluid.viscosity = 1\ntime.end = 1\n");
    for (const char* answer : {"Cancel", "Run the script"}) {
      QCOMPARE(pilot.setup().title, "Small cylinder");
      pilot.expectFile(file);
      pilot.expectButton(answer);
      pilot.trigger("open");
      pilot.settle();
    }
    QVERIFY(std::abs(measure(*pilot.session().mesher().result().mesh) - 1) < 1e-12);
  }

  void exportsAVideoAndAChart() {
    Pilot pilot(smallCylinder());
    for (int i = 0; i < 3; ++i) {
      pilot.trigger("step");
      pilot.settle();
    }
    exportTo(pilot, "exportChart", pilot.path("energy.csv"));
    QVERIFY(QFileInfo(pilot.path("energy.csv")).size() > 60);
    pilot.expect([&](QWidget&) {
      pilot.type("pictureWidth", "320");
      pilot.type("pictureHeight", "240");
      pilot.press("pictureSave");
    });
    pilot.expectFile(pilot.path("flow.ogv"));
    pilot.trigger("video");
    pilot.waitFor([&] { return pilot.find<QLabel>("statusHint").text().endsWith("flow.ogv"); }, "the video");
    QVERIFY(QFileInfo(pilot.path("flow.ogv")).size() > 3000);
  }

  void opensAnExampleAndEachHasItsThumbnail() {
    Pilot pilot;
    QStringList bare;
    pilot.expect([&](QWidget& dialog) {
      auto& list = pilot.find<QListWidget>("galleryList");
      for (int row = 0; row < list.count(); ++row)
        if (list.item(row)->data(Qt::DecorationRole).value<QPixmap>().isNull())
          bare << list.item(row)->text();
      QTest::mouseClick(list.viewport(), Qt::LeftButton, {}, list.visualItemRect(list.item(2)).center());
      QTest::keyClick(&dialog, Qt::Key_Return);
    });
    pilot.trigger("examples");
    QVERIFY(pilot.setup() == galleryCase(gallery()[2].name));
    QCOMPARE(bare, QStringList());
  }

  void aSignalEndsARecordingWithACheckpointFromWhichItResumes() {
    Pilot pilot(smallCylinder());
    pilot.type("time.step", "auto");
    pilot.type("time.end", "1e6");
    const QString folder = pilot.path("results");
    Run first(Simulation(pilot.setup(), pilot.session().mesher().result().mesh));
    first.record(folder.toStdString());
    first.advance(0);
    first.flush();
    first.stopRecording();
    const auto rows = [&] { return readResults(folder.toStdString()).history.rowCount(); };

    QProcess program;
    program.start(QCoreApplication::applicationDirPath() + "/../bin/savflow", {folder, "--run"});
    pilot.waitFor([&] { return rows() > 20; }, "the resumed run");
    program.terminate();
    QVERIFY(program.waitForFinished(120000));
    QCOMPARE(program.exitCode(), 130);
    QCOMPARE(readCheckpoint(folder.toStdString()).history.rowCount(), rows());
  }

  void tellsItsVersionWithoutADisplay() {
    for (const char* flag : {"--version", "--help"}) {
      QProcess program;
      QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
      environment.remove("DISPLAY");
      program.setProcessEnvironment(environment);
      program.start(QCoreApplication::applicationDirPath() + "/../bin/savflow", {flag});
      QVERIFY(program.waitForFinished(60000) && program.exitCode() == 0);
      QVERIFY(program.readAllStandardOutput().contains("savflow "));
    }
  }
};

QTEST_MAIN(FilesTest)
#include "files_test.moc"
