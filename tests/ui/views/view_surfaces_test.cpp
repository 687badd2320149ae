#include <vtkPointData.h>

#include <map>
#include <random>

#include "tests/ui/views/support.hpp"
#include "ui/render/cuts.hpp"
#include "ui/render/flow_lines.hpp"
#include "ui/render/mesh_figures.hpp"
#include "ui/render/render_thread.hpp"
#include "ui/render/scene.hpp"

using namespace savflow;
using namespace savflow::test;

namespace {

Point pointOf(vtkPolyData* data, vtkIdType index) {
  Point point{};
  data->GetPoint(index, point.data());
  return point;
}

/// Each cell's points.
std::vector<std::vector<vtkIdType>> cellsIn(vtkPolyData* data) {
  std::vector<std::vector<vtkIdType>> cells;
  vtkNew<vtkIdList> ids;
  for (vtkIdType cell = 0; cell < data->GetNumberOfCells(); ++cell) {
    data->GetCellPoints(cell, ids);
    cells.emplace_back(ids->begin(), ids->end());
  }
  return cells;
}

double areaOf(vtkPolyData* data) {
  double area = 0;
  for (const auto& cell : cellsIn(data)) {
    const Point origin = pointOf(data, cell[0]);
    area += norm(cross(pointOf(data, cell[1]) - origin, pointOf(data, cell[2]) - origin)) / 2;
  }
  return area;
}

/// Of the edges that no neighbour runs the other way: the outline, and any crack.
double freeLength(vtkPolyData* data) {
  std::map<std::pair<vtkIdType, vtkIdType>, int> surplus;
  for (const auto& cell : cellsIn(data))
    for (int k = 0; k < 3; ++k)
      surplus[std::minmax(cell[k], cell[(k + 1) % 3])] += cell[k] < cell[(k + 1) % 3] ? 1 : -1;
  double length = 0;
  for (const auto& [edge, count] : surplus)
    length += std::abs(count) * norm(pointOf(data, edge.first) - pointOf(data, edge.second));
  return length;
}

std::vector<double> atNodes(const Mesh& mesh, const ScalarField& field) {
  std::vector<double> values(mesh.nodes.size());
  std::ranges::transform(mesh.nodes, values.begin(), field);
  return values;
}

double largestError(vtkPolyData* data, const ScalarField& exact) {
  double error = 0;
  for (vtkIdType i = 0; i < data->GetNumberOfPoints(); ++i)
    error =
        std::max(error, std::abs(data->GetPointData()->GetScalars()->GetTuple1(i) - exact(pointOf(data, i))));
  return error;
}

Surface wholeOf(const Mesh& mesh) {
  return surfaceOf(mesh, cellsNear(mesh, bounds(mesh)));
}

Case withCylinder() {
  Case setup = channel();
  setup.mesh = {.size = 0.25, .bodySize = 0.01};
  setup.geometry.bodies = {
      {.name = "post", .kind = ShapeKind::Circle, .center = {0.6, 0.5, 0}, .radius = 0.1}};
  return setup;
}

}  // namespace

/// What VTK is given to draw, and what its filters make of it.
class ViewSurfacesTest : public QObject {
  Q_OBJECT

 private Q_SLOTS:
  void dividingAndMergingLeaveNoCracks() {
    const auto mesh = meshOf(withCylinder());
    const ScalarField plane = [](const Point& p) { return 3 * p[0] - p[1]; };
    std::mt19937 random(5);
    for (int trial = 0; trial < 12; ++trial) {
      const double length = std::pow(10.0, std::uniform_real_distribution(-2.5, -0.5)(random));
      const Tessellation cells(*mesh, wholeOf(*mesh), {length, trial % 2 * length});
      QVERIFY(std::abs(freeLength(cells.shape()) - 6 - 0.2 * M_PI) < 1e-3);
      QVERIFY(largestError(cells.carrying(atNodes(*mesh, plane)), plane) < 1e-12);
    }
  }

  void cellsCostByTheirSizeOnScreen() {
    Case setup = channel();
    setup.mesh.divisions = {160, 80};
    const auto mesh = meshOf(setup);
    const auto triangles = [&](Division division) {
      return Tessellation(*mesh, wholeOf(*mesh), division).shape()->GetNumberOfCells();
    };
    QCOMPARE(triangles({0.1}), mesh->cellCount());
    QCOMPARE(triangles({0.01}), 4 * mesh->cellCount());
    QVERIFY(triangles({0.1, 0.05}) < mesh->cellCount() / 8);
  }

  void curvesAndContoursConvergeWithTheDivision() {
    const auto mesh = meshOf(channel());
    const std::vector<double> bowl = atNodes(*mesh, [](const Point& p) {
      return std::pow(norm(p - Point{1, 0.5}), 2);
    });
    for (const double length : {0.1, 0.01, 0.001}) {
      const PolyData circle =
          contourLines(Tessellation(*mesh, wholeOf(*mesh), {length}).carrying(bowl), {0.16}, 0);
      QVERIFY(circle->GetNumberOfPoints() > 20);
      for (vtkIdType i = 0; i < circle->GetNumberOfPoints(); ++i)
        QVERIFY(std::abs(norm(pointOf(circle, i) - Point{1, 0.5}) - 0.4) < 0.1 * length);
    }
    Case coarse = withCylinder();
    coarse.mesh.bodySize = 0.1;
    const auto curved = meshOf(coarse);
    const auto miss = [&](double length) {
      return std::abs(areaOf(Tessellation(*curved, wholeOf(*curved), {length}).shape()) - 2 + 0.01 * M_PI);
    };
    QVERIFY(miss(0.001) < miss(1) / 20);
  }

  /// On any plane, through nodes too, in any unit, and however coarsely it is divided.
  void aSliceShowsTheQuadraticField() {
    std::mt19937 random(2);
    for (const double unit : {1.0, 1e-6}) {
      const Point far = unit * Point{800, 200, 50};
      Case setup = channel(far);
      setup.mesh.divisions = {6, 3, 1};
      const auto mesh = meshOf(setup);
      const ScalarField field = [&](const Point& p) {
        return p[2] / far[2] * (1 - p[2] / far[2]) + p[0] / far[0] * p[1] / far[1];
      };
      for (int axis = 0; axis < 3; ++axis)
        for (const double share : {0.5, 1.0 / 3, std::uniform_real_distribution(0.01, 0.99)(random)})
          for (const double length : {1e3 * unit, 5 * unit}) {
            const Tessellation cut(*mesh, sliceThrough(*mesh, {axis, share * far[axis]}), {length});
            QVERIFY(std::abs(areaOf(cut.shape()) * far[axis] / (far[0] * far[1] * far[2]) - 1) < 1e-5);
            QVERIFY(largestError(cut.carrying(atNodes(*mesh, field)), field) < 1e-9);
          }
    }
  }

  void aSliceOfCurvedCellsLiesInItsPlane() {
    Case setup;
    setup.geometry.domain = Shape{.kind = ShapeKind::Cylinder, .radius = 1, .axis = {1, 0, 0}, .length = 2};
    setup.mesh.size = 0.6;
    const auto mesh = meshOf(setup);
    const ScalarField height = [](const Point& p) { return p[2] + p[1]; };
    const Tessellation cut(*mesh, sliceThrough(*mesh, {2, 0.6}), {0.02});
    QVERIFY(std::abs(areaOf(cut.shape()) / 3.2 - 1) < 0.01);
    QVERIFY(largestError(cut.carrying(atNodes(*mesh, height)), height) < 1e-3);
  }

  void aThinChannelHasNoDarkSpotsMovingOrStill() {
    Case setup = channel({2e-3, 2e-4, 5e-5});
    setup.mesh.divisions = {40, 4, 1};
    const auto mesh = meshOf(setup);
    const auto profile = [](const Point& p) { return Point{4 * p[2] / 5e-5 * (1 - p[2] / 5e-5), 0, 0}; };
    const auto snapshot = flow(setup, mesh, profile, [](const Point&) { return 0; });
    prepareToWaitForDrawing();
    for (const bool fine : {false, true}) {
      const SceneRequest request{.setup = snapshot->setup,
                                 .mesh = mesh,
                                 .snapshot = snapshot,
                                 .views = {{.lockedRange = Range{0, 2}}},
                                 .camera = {.center = {1e-3, 1e-4, 0}, .width = 1.8e-3, .height = 1.8e-4},
                                 .slice = Slice::through(bounds(*mesh)),
                                 .sizes = {{600, 60}},
                                 .fine = fine};
      const QImage image = waitForDrawing([&] { return makeScene()(request).images.at(0); });
      QCOMPARE(pixelsLike(image, mapColour(ColourMap::Viridis, 0.5), 2), 600 * 60);
    }
  }

  void arrowsAndStreamlinesPointDownstreamOnEverySlice() {
    const Point origin{1e3, 1e3, 1e3};  // Single precision would not do.
    Case setup = channel(origin + Point{1e-3, 1e-3, 1e-3});
    setup.geometry.domain->min = origin;
    const auto mesh = meshOf(setup);
    const Locator locator(*mesh);
    for (const Point& u : {Point{1, 2, 3}, Point{-1, 0, -2}, Point{0, -1, 1}})
      for (int axis = 0; axis < 3; ++axis) {
        const auto uniform = flow(
            setup, mesh, [&](const Point&) { return u; }, [](const Point&) { return 0; });
        const Slice slice = Slice::through(bounds(*mesh), axis);
        const Bounds region{VelocityField::onPlane(slice, bounds(*mesh).min),
                            VelocityField::onPlane(slice, bounds(*mesh).max)};
        const VelocityField flat = withinPlane({*uniform, locator}, slice, region);
        Point along = u;
        along[axis] = 0;
        for (const PolyData& lines : {arrows(flat, region, 1e-4), evenStreamlines(flat, region, 1e-4)}) {
          QVERIFY(lines->GetNumberOfCells() > 10);
          for (const auto& cell : cellsIn(lines)) {
            const auto at = [&](std::size_t k) { return pointOf(lines, cell.at(k)); };
            const Point heading =
                cell.size() == 3 ? at(1) - 0.5 * (at(0) + at(2)) : at(cell.size() - 1) - at(0);
            QCOMPARE(at(0)[axis], slice.position);
            QVERIFY(dot(heading, along) > (1 - 1e-6) * norm(heading) * norm(along));
          }
        }
      }
  }

  void streamlinesReachFluidThatTheViewShowsApart() {
    Case setup = withCylinder();
    setup.mesh.bodySize = 0.05;
    const auto mesh = meshOf(setup);
    const Locator locator(*mesh);
    const auto uniform = flow(
        setup, mesh,
        [](const Point&) {
          return Point{1, 0, 0};
        },
        [](const Point&) { return 0; });
    const PolyData lines = evenStreamlines({*uniform, locator}, {{0.55, 0.2}, {0.65, 0.8}}, 0.02);
    QVERIFY(lines->GetBounds()[2] < 0.25 && lines->GetBounds()[3] > 0.75);
  }

  void aQuantityKeepsItsColourMapWhateverItsSign() {
    const Case setup = channel();
    const auto mesh = meshOf(setup);
    prepareToWaitForDrawing();
    for (const auto& [quantity, map] : {std::pair(Quantity::Divergence, ColourMap::CoolToWarm),
                                        {Quantity::Pressure, ColourMap::CoolToWarm},
                                        {Quantity::VelocityX, ColourMap::CoolToWarm},
                                        {Quantity::Vorticity, ColourMap::CoolToWarm},
                                        {Quantity::Speed, ColourMap::Viridis}})
      for (const double shift : {-5.0, -1.0, -0.3, 0.0, 5.0}) {
        const auto snapshot = flow(
            setup, mesh,
            [=](const Point& p) {
              return Point{p[1] + shift, p[0] * shift, 0};
            },
            [=](const Point& p) { return p[1] + shift; });
        const SceneRequest request{.setup = snapshot->setup,
                                   .mesh = mesh,
                                   .snapshot = snapshot,
                                   .views = {{quantity}},
                                   .sizes = {{8, 8}}};
        const ColouredField field = waitForDrawing([&] { return makeScene()(request).fields.at(0); });
        QCOMPARE(field.map, map);
        // Warm stands for positive, and cool for negative.
        for (const double end : {field.range.low, field.range.high})
          QVERIFY(map == ColourMap::Viridis || (field.shade(end) - 0.5) * end >= -1e-9 * std::abs(end));
      }
  }
};

QTEST_MAIN(ViewSurfacesTest)
#include "view_surfaces_test.moc"
