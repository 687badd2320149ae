// The editor's mouse.
#include <QLineF>
#include <QMouseEvent>
#include <algorithm>

#include "solver/case/queries.hpp"
#include "ui/common/numbers.hpp"
#include "ui/editing/shape_edits.hpp"
#include "ui/editing/shape_moves.hpp"
#include "ui/render/mesh_figures.hpp"
#include "ui/views/editor.hpp"
#include "ui/views/new_shapes.hpp"
#include "ui/views/picking.hpp"

namespace savflow {
namespace {

using Kind = Selection::Kind;

/// The plane through a point that faces the viewer best.
Slice facingPlane(const Camera& camera, const Point& point) {
  const Point ray = camera.towardsViewer();
  const auto axis = std::ranges::max_element(ray, {}, [](double v) { return std::abs(v); }) - ray.begin();
  return {static_cast<int>(axis), point.at(axis)};
}

/// Where a dragged anchor settles: in line with another body if it is close, else on the grid, in the
/// middle of the domain or where it was, whichever is nearest.
Point settled(const Stage& stage, Selection part, const Point& from, const Point& wanted, const Snap& snap) {
  Point point = snap(wanted);
  if (snap.length < stage.pixel()) return point;
  for (int k = 0; k < 3; ++k) {
    double miss = std::abs(point[k] - wanted[k]);
    const auto offer = [&](double value, double pull) {
      if (const double distance = std::abs(value - wanted[k]) - pull * stage.pixel(); distance < miss) {
        miss = distance;
        point[k] = value;
      }
    };
    offer(Slice::through(stage.box, k).position, 0);
    offer(from[k], 0.5);
    for (Selection body{Kind::Body, 0}; exists(*stage.setup, body); ++body.index)
      if (body != part) offer(anchorOf(*selectedShape(*stage.setup, body))[k], 2.5);
  }
  return point;
}

}  // namespace

Snap Editor::snap(Qt::KeyboardModifiers modifiers) const {
  const bool coarse = stage_.snapping != modifiers.testFlag(Qt::ControlModifier);
  const double length = roundStep((coarse ? 2.5 : 0.1) * stage_.pixel());
  return {length, coarse ? 5 : 0.1, roundStep(2 * stage_.pixel())};
}

Point Editor::drawingPoint(QPointF position) const {
  if (stage_.depth() == 0 || pointsIntoFlow()) return stage_.pointAt(position);
  return stage_.pointOn({2, stage_.depth()}, position) - Point{0, 0, stage_.depth()};
}

Point Editor::snapped(QPointF position, Qt::KeyboardModifiers modifiers) const {
  Point point = snap(modifiers)(drawingPoint(position));
  if (stage_.dimension() == 3 && pointsIntoFlow()) point[stage_.slice.axis] = stage_.slice.position;
  // A line plot may cross the axis.
  return stage_.tool == Tool::Probe ? point : stage_.folded(point);
}

void Editor::press(const QMouseEvent& event, Quantity quantity) {
  if (gesture_) return;
  pressedAt_ = event.position();
  moved_ = false;
  if (event.button() == Qt::MiddleButton ||
      (event.button() == Qt::LeftButton && event.modifiers().testFlag(Qt::ShiftModifier)))
    gesture_ = navigation(true);
  else if (event.button() == Qt::LeftButton)
    gesture_ = gestureAt(pressedAt_, quantity);
  else if (stage_.tool == Tool::Select)
    pick(pressedAt_, Picking::ForMenu);
}

void Editor::doubleClick(const QMouseEvent& event, Quantity quantity) {
  if (event.button() != Qt::LeftButton) return;
  if (!stage_.corners.empty()) {
    addCorner({event.position(), event.modifiers()});
    if (!stage_.corners.empty()) closePolygon();
    return;
  }
  if (stage_.tool != Tool::Select) return;
  const auto handle = handleAt(stage_, event.position());
  if (!handle || handle->role != Handle::Role::Corner) return press(event, quantity);
  Shape shape = *selectedShape(*stage_.setup, stage_.selection);
  shape.points.erase(shape.points.begin() + handle->index);
  commitShape(shape, "Reshape");
}

void Editor::move(const QMouseEvent& event) {
  if (!gesture_) return;
  moved_ = moved_ || QLineF(pressedAt_, event.position()).length() > 3;
  // A copy, since what it signals may lead to cancel().
  if (const auto drag = gesture_->drag; moved_ && drag) drag({event.position(), event.modifiers()});
  Q_EMIT overlayChanged();
}

void Editor::release(const QMouseEvent& event) {
  if (!gesture_ || event.button() == Qt::RightButton) return;
  move(event);
  if (!gesture_) return;
  const Gesture gesture = *std::exchange(gesture_, std::nullopt);
  if (moved_ && gesture.drop) gesture.drop();
  if (!moved_ && gesture.click) gesture.click({event.position(), event.modifiers()});
  stage_.draft.reset();
  stage_.draftProbe.reset();
  stage_.readout.clear();
  Q_EMIT overlayChanged();
}

Editor::Gesture Editor::gestureAt(QPointF position, Quantity quantity) {
  if (stage_.tool == Tool::Probe) return probing(quantity);
  if (stage_.tool == Tool::Seeds) return seeding();
  if (stage_.tool == Tool::Dye) {
    Gesture gesture = navigation(stage_.dimension() == 2);
    gesture.click = [this](const Pointer& pointer) {
      toggleNeedleAt(snapped(pointer.position, pointer.modifiers));
    };
    return gesture;
  }
  if (stage_.tool != Tool::Select) {
    if (const QString obstacle = toolObstacle(stage_); !obstacle.isEmpty()) {
      Q_EMIT refused(obstacle);
      return navigation(stage_.dimension() == 2);
    }
    if (!takesCorners(stage_)) return placement();
    Gesture gesture = navigation(true);
    gesture.click = [this](const Pointer& pointer) { addCorner(pointer); };
    return gesture;
  }
  if (const auto handle = handleAt(stage_, position)) return handleDrag(*handle);
  const Selection part = partAt(stage_, position);
  Gesture gesture = part.kind != Kind::None          ? partDrag(part)
                    : onSliceFrame(stage_, position) ? sliceDrag()
                                                     : navigation(stage_.dimension() == 2);
  gesture.click = [this](const Pointer& pointer) {
    pick(pointer.position, pointer.modifiers.testFlag(Qt::ControlModifier) ? Picking::Add : Picking::Cycle);
  };
  return gesture;
}

Editor::Gesture Editor::navigation(bool pan) {
  return {[this, pan, start = stage_.camera](const Pointer& pointer) {
            Camera& camera = stage_.camera = start;
            const QPointF drag = pointer.position - pressedAt_;
            if (pan) {
              camera.center = start.center + start.toWorld(pressedAt_, stage_.size) -
                              start.toWorld(pointer.position, stage_.size);
              stage_.cameraMoved = true;
            } else {
              stage_.facesSlice = false;
              camera.orbit(-0.008 * drag.x(), 0.008 * drag.y());
            }
            Q_EMIT sceneChanged();
          },
          [this] {
            if (!stage_.cameraMoved) stage_.fit();
            Q_EMIT sceneChanged();
          }};
}

Editor::Gesture Editor::sliceDrag() {
  return {[this, start = stage_.slice](const Pointer& pointer) {
    Point normal{};
    normal[start.axis] = 1;
    const double position = start.position + stage_.slide(normal, pointer.position - pressedAt_);
    stage_.slice.position = std::clamp(roundedTo(position, roundStep(stage_.pixel() / 2)),
                                       stage_.box.min[start.axis], stage_.box.max[start.axis]);
    stage_.readout = QChar('x' + start.axis) + QString(" = ") + lengthText(stage_.slice.position);
    Q_EMIT sceneChanged();
  }};
}

Editor::Gesture Editor::handleDrag(const Handle& handle) {
  const auto drag = [this, handle,
                     shape = *selectedShape(*stage_.setup, stage_.selection)](const Pointer& pointer) {
    Handle held = handle;
    if (!held.along) held.at[2] = 0;
    const Point shift = held.along ? stage_.slide(*held.along, pointer.position - pressedAt_) * *held.along
                                   : drawingPoint(pointer.position) - drawingPoint(pressedAt_);
    Snap rounding = snap(pointer.modifiers);
    // Further out, the same hand gives finer angles.
    if (norm(held.at + shift - anchorOf(shape)) > 110 * stage_.pixel())
      rounding.degrees = std::min(rounding.degrees, 1.0);
    stage_.draft = dragged(shape, held, held.at + shift, rounding);
    stage_.readout = readout(*stage_.draft, &held);
  };
  return {drag,
          [this, turn = handle.role == Handle::Role::Turn] {
            commitShape(*stage_.draft, turn ? "Rotate" : "Resize");
          },
          [this](const Pointer& pointer) {
            if (stage_.selection.kind == Kind::Domain)
              pick(pointer.position,
                   pointer.modifiers.testFlag(Qt::ControlModifier) ? Picking::Add : Picking::Cycle);
          }};
}

Editor::Gesture Editor::partDrag(Selection part) {
  const Shape* shape = selectedShape(*stage_.setup, part);
  const Point from = shape ? anchorOf(*shape) : stage_.setup->probes[part.index].at;
  const Slice plane = shape && dimension(*shape) == 2 ? Slice{} : facingPlane(stage_.camera, from);
  const auto drag = [=, this](const Pointer& pointer) {
    if (stage_.selection != part) pick(pressedAt_);
    const Point wanted = from + stage_.pointOn(plane, pointer.position) - stage_.pointOn(plane, pressedAt_);
    Point to = settled(stage_, part, from, wanted, snap(pointer.modifiers));
    to[plane.axis] = from[plane.axis];
    if (const Shape* held = selectedShape(*stage_.setup, part))
      stage_.draft = movedBy(*held, to - from);
    else
      stage_.draftProbe = to;
    stage_.readout = stage_.place(to);
  };
  return {drag,
          [this] { stage_.draft ? commitShape(*stage_.draft, "Move") : commitProbe(*stage_.draftProbe); }};
}

Editor::Gesture Editor::placement() {
  // What is begun in the mirror image is drawn in the half plane.
  const auto at = [this, mirrored = stage_.folded(drawingPoint(pressedAt_)) !=
                                    drawingPoint(pressedAt_)](QPointF position) {
    return mirrored ? acrossAxis(drawingPoint(position)) : drawingPoint(position);
  };
  const auto drag = [this, at](const Pointer& pointer) {
    const Shape& shape =
        stage_.draft.emplace(newShape(stage_, at(pressedAt_), at(pointer.position), snap(pointer.modifiers)));
    stage_.readout = readout(shape, handlesOf(shape, stage_.camera, stage_.pixel()).data());
    if (shape.kind == ShapeKind::Naca) stage_.readout += ", " + displayNumber(shape.angle) + "°";
  };
  return {drag, [this] { place(*stage_.draft); },
          [this, at](const Pointer& pointer) {
            place(newShape(stage_, at(pointer.position), std::nullopt, snap(pointer.modifiers)));
          }};
}

Editor::Gesture Editor::probing(Quantity quantity) {
  return {
      [this](const Pointer& pointer) {
        stage_.line = {snapped(pressedAt_, pointer.modifiers), snapped(pointer.position, pointer.modifiers)};
      },
      [this, quantity] { Q_EMIT lineDrawn(stage_.line->front(), stage_.line->back(), quantity); },
      [this](const Pointer& pointer) {
        addProbeAt(stage_.folded(snapped(pointer.position, pointer.modifiers)));
      }};
}

Editor::Gesture Editor::seeding() {
  return {[this](const Pointer& pointer) {
            stage_.seeds = {stage_.pointAt(pressedAt_), stage_.pointAt(pointer.position)};
          },
          [this] { Q_EMIT seeded(); }};
}

void Editor::pick(QPointF position, Picking how) {
  const bool again =
      QLineF(std::exchange(lastClick_, position), position).length() < 4 && how == Picking::Cycle;
  const std::vector<std::string> names = boundariesAt(stage_, position);
  std::vector<std::string>& picked = stage_.picked;
  if (!names.empty() && how == Picking::ForMenu && std::ranges::count(picked, names.front()) > 0) return;
  if (!names.empty() && how == Picking::Add) {
    if (std::erase(picked, names.front()) == 0) picked.push_back(names.front());
    Q_EMIT boundariesPicked(std::vector(picked));
    Q_EMIT sceneChanged();
    return;
  }
  const Selection part = partAt(stage_, position);
  if (part.kind == Kind::Body && selectedShape(*stage_.setup, part)->role == ShapeRole::Fluid)
    return select(part, names.empty() ? "" : names.front());
  if (part.kind != Kind::None)
    return select(part, part.kind == Kind::Body ? selectedShape(*stage_.setup, part)->name : "");
  if (names.empty()) return select({}, {});
  // Another click on the same spot reaches the next boundary along the line of sight.
  const std::size_t next =
      std::ranges::find(names, picked.empty() ? std::string() : picked.back()) - names.begin() + 1;
  const std::string& name = names[again && stage_.dimension() == 3 && next < names.size() ? next : 0];
  Selection owner{stage_.setup->geometry.domain ? Kind::Domain : Kind::None};
  for (Selection body{Kind::Body, 0}; exists(*stage_.setup, body); ++body.index)
    if (selectedShape(*stage_.setup, body)->name == name) owner = body;
  select(owner, name);
}

void Editor::addCorner(const Pointer& pointer) {
  std::vector<Point>& corners = stage_.corners;
  const auto isAt = [&](const Point& corner) {
    return QLineF(stage_.toView(corner + Point{0, 0, stage_.depth()}), pointer.position).length() < 6;
  };
  if (corners.size() > 2 && isAt(corners.front()) && shapeThrough(stage_, {}).kind == ShapeKind::Polygon)
    return closePolygon();
  if (corners.empty() || !isAt(corners.back()))
    corners.push_back(snapped(pointer.position, pointer.modifiers));
}

}  // namespace savflow
