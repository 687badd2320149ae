#include <QToolButton>
#include <random>

#include "solver/case/case_file.hpp"
#include "solver/mesh/polyline.hpp"
#include "solver/shapes/outline.hpp"
#include "tests/ui/views/support.hpp"
#include "ui/editing/shape_edits.hpp"
#include "ui/editing/shape_moves.hpp"
#include "ui/views/shape_handles.hpp"

using namespace savflow;
using namespace savflow::test;
using Kind = Selection::Kind;

namespace {

Point handleOf(const Desk& desk, const Shape& shape, Handle::Role role) {
  const double pixel = 1 / (desk.area.toCanvas({1, 0, 0}) - desk.area.toCanvas({})).x();
  for (const Handle& handle : handlesOf(shape, {}, pixel))
    if (handle.role == role) return handle.at;
  return {NAN, NAN, NAN};
}

}  // namespace

class DrawingToolsTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  void aClickPlacesABodyWithItsMonitor() {
    Desk desk;
    desk.place(Tool::Circle, {0.5, 0.4, 0});
    desk.place(Tool::Circle, {1.2, 0.4, 0});
    QCOMPARE(desk.labels, (QStringList{"Add cylinder", "Add cylinder2"}));
    QCOMPARE(desk.body().center, (Point{0.5, 0.4, 0}));
    QCOMPARE(desk.setup.forces.at(1).boundary, "cylinder2");
    QCOMPARE(desk.setup.forces.at(1).velocity, 2.0);
    QCOMPARE(desk.setup.forces.at(1).length, 2 * desk.body(1).radius);
    QCOMPARE(desk.area.tool(), Tool::Select);
    QCOMPARE(desk.area.selection(), (Selection{Kind::Body, 1}));
  }

  void aDragMovesOrResizesInOneEdit() {
    Desk desk;
    desk.area.setTool(Tool::Circle);
    desk.drag({0.5, 0.4, 0}, {0.6, 0.4, 0});
    desk.drag({0.52, 0.42, 0}, {0.82, 0.62, 0});
    QCOMPARE(desk.body().center, (Point{0.8, 0.6, 0}));
    desk.drag({0.9, 0.6, 0}, {1, 0.6, 0});
    QCOMPARE(desk.body().radius, 0.2);
    QCOMPARE(desk.setup.forces.at(0).length, 0.4);
    QCOMPARE(desk.labels, (QStringList{"Add cylinder", "Move cylinder", "Resize cylinder"}));
  }

  void withoutSnappingAShapeFollowsThePixel() {
    Desk desk;
    QTest::mouseClick(desk.area.findChild<QToolButton*>("snap"), Qt::LeftButton);
    desk.place(Tool::Circle, {0.5035, 0.4045, 0});
    QVERIFY(norm(desk.body().center - Point{0.5035, 0.4045, 0}) < 0.002);
  }

  void escapeAbandonsADrag() {
    Desk desk;
    desk.place(Tool::Circle, {0.5, 0.4, 0});
    QTest::mousePress(desk.area.canvas(), Qt::LeftButton, {}, desk.at({0.5, 0.4, 0}));
    QTest::mouseMove(desk.area.canvas(), desk.at({1, 0.5, 0}));
    desk.key(Qt::Key_Escape);
    QTest::mouseRelease(desk.area.canvas(), Qt::LeftButton, {}, desk.at({1, 0.5, 0}));
    QCOMPARE(desk.labels.size(), 1);
  }

  void anAirfoilTurnsNoseUpWhileTheFlowIsShown() {
    Desk desk;
    desk.area.setViews({{}});
    desk.area.setSnapshot(shearFlow(desk.setup, desk.mesh));
    desk.place(Tool::Airfoil, {0.8, 0.5, 0});
    const Point grip = handleOf(desk, desk.body(), Handle::Role::Turn);
    desk.drag(grip, grip + Point{0, (0.8 - grip[0]) * std::tan(10 * M_PI / 180), 0});
    QCOMPARE(desk.body().angle, 10.0);
    QVERIFY(outline(desk.body()).front()[1] < 0.5);
    QVERIFY(norm(handleOf(desk, desk.body(), Handle::Role::Chord) - outline(desk.body()).front()) < 1e-3);
  }

  void aTurnedRectangleKeepsItsOppositeCorner() {
    Desk desk;
    desk.area.setTool(Tool::Rectangle);
    desk.drag({1, 0.6, 0}, {0.6, 0.4, 0});
    QCOMPARE(desk.body().min, (Point{0.6, 0.4, 0}));
    QCOMPARE(desk.body().max, (Point{1, 0.6, 0}));
    for (int i = 0; i < 6; ++i) desk.key(Qt::Key_Left, Qt::ControlModifier | Qt::ShiftModifier);
    QCOMPARE(desk.body().angle, 30.0);
    const std::vector<Point> before = outline(desk.body());
    desk.drag(before[2], before[2] + Point{0.1, 0.15, 0});
    QVERIFY(norm(outline(desk.body())[0] - before[0]) < 1e-9);
    QVERIFY(norm(outline(desk.body())[2] - before[2] - Point{0.1, 0.15, 0}) < 0.012);
  }

  void polygonsAreDrawnAndReshapedButNeverCrossed() {
    Desk desk;
    desk.area.setTool(Tool::Polygon);
    for (const Point& corner : {Point{0.4, 0.2, 0}, {0.8, 0.2, 0}, {0.4, 0.6, 0}, {0.8, 0.6, 0}})
      desk.click(corner);
    desk.key(Qt::Key_Return);
    QVERIFY(desk.labels.isEmpty());
    desk.key(Qt::Key_Backspace);
    desk.click({0.4, 0.2, 0});
    QCOMPARE(desk.body().points.size(), 3U);
    desk.drag({0.6, 0.4, 0}, {0.8, 0.6, 0});
    QCOMPARE(signedArea(desk.body().points), 0.16);
    desk.drag({0.8, 0.6, 0}, {0.2, 0.4, 0});
    QCOMPARE(desk.labels.size(), 2);
    QTest::mouseDClick(desk.area.canvas(), Qt::LeftButton, {}, desk.at({0.8, 0.6, 0}));
    QCOMPARE(desk.body().points.size(), 3U);
  }

  void theDomainIsResizedByItsHandles() {
    Desk desk;
    desk.click({2, 0.8, 0});
    QCOMPARE(desk.picked, "right");
    desk.drag({2, 0.5, 0}, {1.5, 0.7, 0});
    QCOMPARE(desk.setup.geometry.domain->max, (Point{1.5, 1, 0}));
    desk.key(Qt::Key_Delete);
    QCOMPARE(desk.labels, QStringList{"Resize the domain"});
  }

  void aBoundaryIsPickedByItsLabel() {
    const Desk desk;
    QTest::mouseClick(desk.area.canvas(), Qt::LeftButton, {}, desk.at({0.97, 1, 0}) - QPoint(0, 18));
    QCOMPARE(desk.picked, "top");
  }

  void aPolygonalDomainInheritsTheConditions() {
    Case tunnel = channel();
    tunnel.boundaries["top"].type = BoundaryType::Slip;
    Desk desk(tunnel);
    desk.area.setTool(Tool::Domain);
    for (const Point& corner :
         {Point{0, 0.5, 0}, {0.5, 0.5, 0}, {0.5, 0, 0}, {2, 0, 0}, {2, 1, 0}, {0, 1, 0}})
      desk.click(corner);
    desk.key(Qt::Key_Return);
    const Mesh mesh = buildMesh(desk.setup);
    QVERIFY(std::abs(measure(mesh) - 1.75) < 1e-9);
    QVERIFY(mesh.findPatch("left") && mesh.findPatch("right"));
    QVERIFY(norm(centroid(mesh, *mesh.findPatch("left")) - Point{0, 0.75, 0}) < 1e-9);
    desk.drag({1.25, 0, 0}, {1.25, 0.2, 0});  // One more side renumbers those after it.
    QCOMPARE(desk.setup.geometry.domain->points.size(), 7U);
    const Mesh bent = buildMesh(desk.setup);
    QVERIFY(norm(centroid(bent, *bent.findPatch("right")) - Point{2, 0.5, 0}) < 1e-9);
  }

  void aCopyHasTheSettingsAndADeletedBodyTakesThemAlong() {
    Desk desk;
    const Case before = desk.setup;
    desk.place(Tool::Ellipse, {0.4, 0.5, 0});
    desk.setup.boundaries["ellipse"].type = BoundaryType::Slip;
    desk.area.setCase(desk.setup);
    desk.key(Qt::Key_D, Qt::ControlModifier);
    QCOMPARE(desk.setup.boundaries.at("ellipse2").type, BoundaryType::Slip);
    QVERIFY(bounds(desk.body(1)).min[0] > bounds(desk.body(0)).max[0]);
    desk.key(Qt::Key_Delete);
    desk.key(Qt::Key_PageDown);
    desk.key(Qt::Key_Delete);
    QVERIFY(desk.setup.geometry == before.geometry && desk.setup.boundaries == before.boundaries);
    QVERIFY(desk.setup.forces.empty());
  }

  void theKeyboardAloneCanDraw() {
    Desk desk;
    desk.area.setTool(Tool::Refinement);
    desk.key(Qt::Key_Return);
    desk.key(Qt::Key_Right, Qt::ShiftModifier);
    desk.key(Qt::Key_Down);
    QVERIFY(norm(anchorOf(desk.setup.geometry.refinements.at(0)) - Point{1.1, 0.49, 0}) < 1e-12);
    QVERIFY(desk.setup.geometry.refinements.at(0).size > 0);
  }

  void probesStayInTheFluid() {
    Desk desk;
    Point end{};
    connect(&desk.area, &ViewArea::lineDrawn, [&](const Point&, const Point& to, Quantity) { end = to; });
    desk.place(Tool::Probe, {0.7, 0.3, 0});
    desk.click({2.03, 0.3, 0});
    desk.drag({1, 0.1, 0}, {1, 0.9, 0});
    QCOMPARE(end, (Point{1, 0.9, 0}));
    desk.key(Qt::Key_Escape);
    desk.drag({0.7, 0.3, 0}, {0.9, 0.4, 0});
    desk.drag({0.9, 0.4, 0}, {2.03, 0.4, 0});
    QCOMPARE(desk.setup.probes, (std::vector<Probe>{{"probe", {0.9, 0.4, 0}}}));
  }

  void aProbeOnTheRimLeavesTheBodyToBeGrabbed() {
    Desk desk;
    desk.place(Tool::Probe, {0.4, 0.4, 0});
    desk.area.setTool(Tool::Circle);
    desk.drag({0.5, 0.4, 0}, {0.6, 0.4, 0});
    for (const auto& [pixels, kind] : {std::pair{4, Kind::Body}, std::pair{-4, Kind::Probe}}) {
      desk.click({1.5, 0.7, 0});
      QTest::mouseClick(desk.area.canvas(), Qt::LeftButton, {}, desk.at({0.4, 0.4, 0}) + QPoint(pixels, 0));
      QCOMPARE(desk.area.selection(), (Selection{kind, 0}));
    }
  }

  void nothingIsDrawnIntoAMeshFromAFile() {
    Desk desk;
    desk.setup.geometry = {};
    desk.area.setCase(desk.setup);
    desk.place(Tool::Circle, {1, 0.5, 0});
    QVERIFY(desk.labels.isEmpty());
  }

  void aSphereIsPlacedOnTheSliceAndPickedByItsSurface() {
    Desk desk(channel({2, 1, 1}));
    desk.place(Tool::Sphere, {0.6, 0.5, 0.5});
    QVERIFY(norm(desk.body().center - Point{0.6, 0.5, 0.5}) < 0.011);
    QCOMPARE(*desk.setup.forces.at(0).area, M_PI * desk.body().radius * desk.body().radius);
    desk.setup.mesh = {.size = 0.4, .bodySize = 0.08};
    desk.area.setMesh(meshOf(desk.setup));
    desk.key(Qt::Key_Escape);
    desk.drag({0.6, 0.5, 0.5}, {1.2, 0.5, 0.5});
    QCOMPARE(desk.picked, "sphere");
    QVERIFY(norm(desk.body().center - Point{1.2, 0.5, 0.5}) < 0.011);
  }

  void aClickPicksWhatIsSeenAndAnotherWhatIsBehind() {
    Case closed = channel({2, 1, 1});
    closed.boundaries.clear();
    Desk desk(closed);
    const QImage plain = desk.picture();
    QTest::mouseMove(desk.area.canvas(), desk.at({0, 0.4, 0.7}));
    QTRY_VERIFY(pixelsChanged(plain, desk.picture()) > 10000);
    desk.click({0, 0.4, 0.7});
    QCOMPARE(desk.picked, "left");
    desk.click({1.3, 0.7, 0});
    QCOMPARE(desk.picked, "top");
    desk.click({1.3, 0.7, 0});
    QCOMPARE(desk.picked, "back");
  }

  void randomGesturesLeaveACaseThatSavesAndLoads() {
    Desk desk;
    std::mt19937 random(7);
    const auto point = [&] {
      return Point{std::uniform_real_distribution(0.3, 1.7)(random),
                   std::uniform_real_distribution(0.3, 0.7)(random), 0};
    };
    const std::array tools{Tool::Circle, Tool::Ellipse, Tool::Rectangle, Tool::Airfoil, Tool::Refinement,
                           Tool::Probe,  Tool::Polygon, Tool::Select,    Tool::Select,  Tool::Select};
    const std::array keys{Qt::Key_Delete, Qt::Key_D,      Qt::Key_Left,
                          Qt::Key_Up,     Qt::Key_Return, Qt::Key_PageDown};
    for (int i = 0; i < 80; ++i) {
      desk.area.setTool(tools.at(random() % tools.size()));
      for (int gesture = 0; gesture < 3; ++gesture) {
        const Point from = point();
        random() % 2 == 0 ? desk.click(from) : desk.drag(from, point());
      }
      const Qt::Key code = keys.at(random() % keys.size());
      desk.key(code, random() % 2 == 0 ? Qt::ControlModifier : Qt::NoModifier);
      QVERIFY(parseCase(caseText(desk.setup)) == desk.setup);
      QCOMPARE(desk.setup.forces.size(), desk.setup.geometry.bodies.size());
      desk.area.fit();
    }
    QVERIFY(desk.labels.size() > 80);
  }
};

QTEST_MAIN(DrawingToolsTest)
#include "drawing_tools_test.moc"
