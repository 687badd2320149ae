#pragma once

#include <QApplication>
#include <QTest>
#include <functional>

#include "solver/import/build_mesh.hpp"
#include "ui/render/render_thread.hpp"
#include "ui/views/view_area.hpp"

namespace savflow::test {

/// A channel from the origin to `far`, with an inflow on the left and an outflow on the right.
inline Case channel(const Point& far = {2, 1, 0}) {
  const bool solid = far[2] > 0;
  Case setup;
  setup.geometry.domain = Shape{.kind = solid ? ShapeKind::Box : ShapeKind::Rectangle, .max = far};
  setup.mesh.divisions = solid ? std::vector{8, 6, 6} : std::vector{16, 8};
  setup.boundaries["left"] = {.type = BoundaryType::Velocity, .profile = Profile::Uniform, .speed = 2};
  setup.boundaries["right"] = {.type = BoundaryType::Outflow};
  return setup;
}

inline std::shared_ptr<const Mesh> meshOf(const Case& setup) {
  return std::make_shared<const Mesh>(buildMesh(setup));
}

using VectorField = std::function<Point(const Point&)>;
using ScalarField = std::function<double(const Point&)>;

inline std::shared_ptr<const Snapshot> flow(const Case& setup, const std::shared_ptr<const Mesh>& mesh,
                                            const VectorField& velocity, const ScalarField& pressure,
                                            double time = 0) {
  Snapshot snapshot{std::make_shared<const Case>(setup), mesh, time};
  for (const Point& node : mesh->nodes) {
    snapshot.velocity.push_back(velocity(node));
    snapshot.pressure.push_back(pressure(node));
    snapshot.divergence.push_back(-1e-5 * pressure(node));
  }
  return std::make_shared<const Snapshot>(std::move(snapshot));
}

/// u = (y², 0, 0) and p = x - 1 + z, which quadratic cells hold exactly.
inline std::shared_ptr<const Snapshot> shearFlow(const Case& setup, const std::shared_ptr<const Mesh>& mesh,
                                                 double time = 0) {
  return flow(
      setup, mesh,
      [](const Point& p) {
        return Point{p[1] * p[1], 0, 0};
      },
      [](const Point& p) { return p[0] - 1 + p[2]; }, time);
}

inline QImage drawPicture(const std::shared_ptr<const Snapshot>& snapshot, QSize size,
                          const PictureSetup& setup = {}) {
  prepareToWaitForDrawing();
  return PictureSeries{size, setup}.draw({snapshot});
}

inline int distance(const QColor& a, const QColor& b) {
  return std::max(
      {std::abs(a.red() - b.red()), std::abs(a.green() - b.green()), std::abs(a.blue() - b.blue())});
}

inline int pixelsLike(const QImage& image, const QColor& colour, int tolerance = 12) {
  int count = 0;
  for (int y = 0; y < image.height(); ++y)
    for (int x = 0; x < image.width(); ++x)
      count += distance(image.pixelColor(x, y), colour) <= tolerance ? 1 : 0;
  return count;
}

inline int pixelsChanged(const QImage& a, const QImage& b) {
  int count = 0;
  for (int y = 0; y < a.height(); ++y)
    for (int x = 0; x < a.width(); ++x)
      count += distance(a.pixelColor(x, y), b.pixelColor(x, y)) > 20 ? 1 : 0;
  return count;
}

inline void dragOn(QWidget* widget, QPoint from, QPoint to, Qt::KeyboardModifiers modifiers = {}) {
  QTest::mousePress(widget, Qt::LeftButton, modifiers, from);
  QTest::mouseMove(widget, (from + to) / 2);
  QTest::mouseMove(widget, to);
  QTest::mouseRelease(widget, Qt::LeftButton, modifiers, to);
}

/// A view area on the screen, with a stand-in for the document that takes every edit.
struct Desk {
  explicit Desk(const Case& start = channel()) : setup(start), mesh(meshOf(start)) {
    QObject::connect(&area, &ViewArea::caseEdited, [this](const Case& edited, const QString& label) {
      labels << label;
      area.setCase(setup = edited);
    });
    QObject::connect(&area, &ViewArea::boundariesPicked, [this](const std::vector<std::string>& names) {
      picked = names.empty() ? QString() : QString::fromStdString(names.back());
    });
    QObject::connect(&area, &ViewArea::hovered, [this](const QString& text) { hoverText = text; });
    area.setCase(setup);
    area.setMesh(mesh);
    area.resize(900, 560);
    area.show();
    if (!QTest::qWaitForWindowExposed(&area)) qFatal("The window does not appear.");
  }

  QPoint at(const Point& point, int view = 0) const { return area.toCanvas(point, view).toPoint(); }
  void click(const Point& point) const { QTest::mouseClick(area.canvas(), Qt::LeftButton, {}, at(point)); }
  void drag(const Point& from, const Point& to) const { dragOn(area.canvas(), at(from), at(to)); }
  void key(Qt::Key code, Qt::KeyboardModifiers modifiers = {}) const {
    QTest::keyClick(area.canvas(), code, modifiers);
  }
  void place(Tool tool, const Point& point) {
    area.setTool(tool);
    click(point);
  }
  const Shape& body(std::size_t index = 0) const { return setup.geometry.bodies.at(index); }

  QImage picture(int view = 0) const {
    if (!QTest::qWaitFor([this] { return area.upToDate(); }, 60000)) qFatal("The views are never drawn.");
    return area.canvas(view)->grab().toImage();
  }
  QColor colourAt(const Point& point, int view = 0) const {
    return picture(view).pixelColor((area.toCanvas(point, view) * area.devicePixelRatio()).toPoint());
  }

  Case setup;
  std::shared_ptr<const Mesh> mesh;
  QStringList labels;
  QString picked, hoverText;
  ViewArea area;
};

}  // namespace savflow::test
