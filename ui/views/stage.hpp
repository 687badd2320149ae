#pragma once

#include <QRectF>
#include <QSize>
#include <QString>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "solver/mesh/revolve.hpp"
#include "solver/solution/snapshot.hpp"
#include "ui/common/numbers.hpp"
#include "ui/editing/selection.hpp"
#include "ui/views/shape_handles.hpp"
#include "ui/views/tool.hpp"

namespace savflow {

/// What all views have in common: what is on show, from where, and what the user is doing to it.
struct Stage {
  struct Outline {
    Selection owner;
    Figure lines;
  };

  struct Label {
    std::string boundary;
    QString text;
    QRectF box;
  };

  void setCase(const Case& changed);
  /// Call it after a change of mesh or snapshot. It fits the camera, unless the user has moved it.
  void followMesh();
  /// To the region of interest, or the slice while the camera faces it.
  void fit();
  /// The same, but from there to the whole domain and back.
  void fitOrWiden();
  /// Makes `size` that of a view, for its events and its painting.
  void enter(int index) { size = sizes.at(view = index); }
  void forgetCase();
  void zoom(double factor, const Point& anchor);

  const std::shared_ptr<const Mesh>& shownMesh() const { return snapshot ? snapshot->mesh : mesh; }
  int dimension() const { return box.max[2] > box.min[2] ? 3 : 2; }
  /// Of the plane on which an extruded drawing is edited.
  double depth() const { return setup->geometry.extrude.value_or(0); }
  QString place(const Point& point) const { return placeText(point, dimension(), box.longestSide()); }
  double pixel() const { return 1 / camera.pixelsPerUnit(size); }
  QPointF toView(const Point& point) const { return camera.toView(point, size); }
  /// The point of a plane under the pointer. If the plane is seen edge on, the one nearest to the centre.
  Point pointOn(const Slice& plane, QPointF position) const;
  /// On the slice, or in 2D on the plane of the flow.
  Point pointAt(QPointF position) const { return pointOn(dimension() == 2 ? Slice{} : slice, position); }
  /// How far along `direction` a drag on the screen goes.
  double slide(const Point& direction, QPointF drag) const;

  /// Of a shape if it is the selected one, placed where they are drawn.
  std::vector<Handle> handles(const Shape& shape) const;
  /// The slice's four corners, within the domain's box.
  std::array<Point, 4> sliceCorners() const;
  /// Refinement regions stay out of the way of a flow, until the user turns to one.
  bool showsRegions() const {
    return !snapshot || tool == Tool::Refinement || selection.kind == Selection::Kind::Refinement;
  }
  bool isAxisymmetric() const { return shownMesh() && shownMesh()->axisymmetric; }
  bool showsRevolved() const { return revolved && isAxisymmetric(); }
  /// A point of the mirror image stands for one of the half plane.
  Point folded(const Point& point) const { return shownMesh() ? inHalfPlane(*shownMesh(), point) : point; }
  bool showsSlice() const {
    return dimension() == 3 && !showsRevolved() && (snapshot || tool != Tool::Select);
  }

  std::shared_ptr<const Case> setup = std::make_shared<const Case>();
  std::vector<Outline> outlines;  ///< Of the domain, the regions and the bodies.
  std::shared_ptr<const Mesh> mesh;
  std::shared_ptr<const Snapshot> snapshot;
  Bounds box{{}, {1, 1, 0}};

  Camera camera;
  bool cameraMoved = false;
  Slice slice;
  Bounds focus = box;  ///< See regionOfInterest().
  bool wide = false;   ///< The camera shows the whole domain, and not only the focus.
  bool facesSlice = false;
  bool revolved = false;  ///< An axisymmetric case is shown as its whole body.
  bool hasBodies = false;
  std::vector<Point> hull;  ///< The vertices on the boundary of a 3D mesh.
  std::vector<QSize> sizes = std::vector<QSize>(4, QSize(1, 1));  ///< By view, without the colour bars.
  int view = 0;
  QSizeF size{1, 1};
  bool readOnly = false;  ///< The case on show is not the document's.

  std::vector<Label> labels;

  Tool tool = Tool::Select;
  Selection selection;
  std::vector<std::string> picked;  ///< Boundaries, in the order of their picking.
  std::string hovered;
  bool snapping = true;

  std::optional<Shape> draft;  ///< The shape under the pointer, in the middle of a drag.
  std::optional<Point> draftProbe;
  std::vector<Point> corners;  ///< Of a polygon in the making.
  std::optional<Segment> line, seeds;
  QString readout;
};

}  // namespace savflow
