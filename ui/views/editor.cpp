// The editor's keys, and the edits that keys and mouse lead to.
#include "ui/views/editor.hpp"

#include <QKeyEvent>
#include <algorithm>

#include "solver/base/errors.hpp"
#include "solver/case/queries.hpp"
#include "solver/mesh/polyline.hpp"
#include "ui/common/strings.hpp"
#include "ui/editing/heat_edits.hpp"
#include "ui/editing/shape_edits.hpp"
#include "ui/editing/shape_moves.hpp"
#include "ui/views/new_shapes.hpp"

namespace savflow {
namespace {

using Kind = Selection::Kind;

QString nameOf(const Case& setup, Selection part) {
  if (part.kind == Kind::Domain) return "the domain";
  return toQt(part.kind == Kind::Probe ? setup.probes[part.index].name : selectedShape(setup, part)->name);
}

QString faultOf(const Shape& shape) {
  if (!hasCorners(shape)) return {};
  if (shape.kind != ShapeKind::Polygon)
    return shape.points.size() < 2 ? "A line needs at least two points." : "";
  if (shape.points.size() < 3) return "A polygon needs at least three corners.";
  if (selfIntersection(shape.points) || signedArea(shape.points) == 0)
    return "The sides of a polygon may not cross.";
  return {};
}

}  // namespace

void Editor::cancel() {
  gesture_.reset();
  stage_.draft.reset();
  stage_.draftProbe.reset();
  stage_.corners.clear();
  stage_.readout.clear();
  Q_EMIT overlayChanged();
}

void Editor::endTool() {
  cancel();
  if (std::exchange(stage_.tool, Tool::Select) != Tool::Select) Q_EMIT toolChanged(Tool::Select);
}

void Editor::select(Selection selection, const std::string& boundary) {
  if (std::exchange(stage_.selection, selection) != selection) Q_EMIT selectionChanged(selection);
  stage_.picked.assign(boundary.empty() ? 0 : 1, boundary);
  Q_EMIT boundariesPicked(std::vector(stage_.picked));
  Q_EMIT sceneChanged();
}

void Editor::commit(const QString& label, const std::function<Selection(Case&)>& edit) {
  if (stage_.readOnly) {
    Q_EMIT refused("This is a kept run. Restore it to change it.");
    return;
  }
  Case setup = *stage_.setup;
  const Selection before = stage_.selection;
  Selection after;
  try {
    after = edit(setup);
  } catch (const InputError& error) {
    Q_EMIT refused(error.what());
    return;
  }
  if (setup == *stage_.setup) return;
  Q_EMIT caseEdited(setup, label.isEmpty() ? "Add " + nameOf(setup, after) : label);
  if (after == before || (after.kind != Kind::None && !exists(*stage_.setup, after))) return;
  stage_.selection = before;
  select(after, after.kind == Kind::Body ? selectedShape(*stage_.setup, after)->name : "");
}

void Editor::commitShape(const Shape& shape, const QString& verb) {
  if (!exists(*stage_.setup, stage_.selection)) return;
  if (const QString fault = faultOf(shape); !fault.isEmpty()) {
    Q_EMIT refused(fault);
    return;
  }
  commit(verb + ' ' + nameOf(*stage_.setup, stage_.selection), [&](Case& setup) {
    replaceShape(setup, stage_.selection, shape);
    return stage_.selection;
  });
}

bool Editor::holdsPoint(const Point& point) {
  if (stage_.shownMesh() && Locator(*stage_.shownMesh()).find(point)) return true;
  Q_EMIT refused(stage_.tool == Tool::Dye ? "A needle must lie in the fluid."
                                          : "A probe must lie in the fluid.");
  return false;
}

void Editor::commitProbe(const Point& to) {
  if (stage_.selection.kind != Kind::Probe || !holdsPoint(to)) return;
  commit("Move " + nameOf(*stage_.setup, stage_.selection), [&](Case& setup) {
    setup.probes[stage_.selection.index].at = to;
    return stage_.selection;
  });
}

void Editor::addProbeAt(const Point& point) {
  if (holdsPoint(point)) commit({}, [&](Case& setup) { return addProbe(setup, point); });
}

void Editor::toggleNeedleAt(const Point& point) {
  Case trial = *stage_.setup;
  const bool adds = toggleNeedle(trial, point, 7 * stage_.pixel());
  if (adds && !holdsPoint(point)) return;
  commit(adds ? "Add a needle" : "Remove a needle", [&](Case& setup) {
    setup = trial;
    return stage_.selection;
  });
}

void Editor::place(const Shape& shape) {
  const Tool tool = stage_.tool;
  commit(tool == Tool::Domain ? "Draw the domain" : "", [&](Case& setup) {
    if (tool == Tool::Refinement) return addRefinement(setup, shape);
    if (tool != Tool::Domain) return addBody(setup, shape, stage_.shownMesh().get());
    drawDomain(setup, shape);
    return Selection{Kind::Domain};
  });
  endTool();
}

void Editor::closePolygon() {
  const Shape shape = shapeThrough(stage_, stage_.corners);
  if (const QString fault = faultOf(shape); fault.isEmpty())
    place(shape);
  else
    Q_EMIT refused(fault + " Backspace takes a corner back.");
}

void Editor::deleteSelection() {
  const Selection part = stage_.selection;
  if (!exists(*stage_.setup, part)) return;
  commit("Delete " + nameOf(*stage_.setup, part), [&](Case& setup) {
    removeSelected(setup, part);
    return Selection{};
  });
}

void Editor::duplicateSelection() {
  const Selection part = stage_.selection;
  if (!exists(*stage_.setup, part)) return;
  commit("Duplicate " + nameOf(*stage_.setup, part),
         [&](Case& setup) { return duplicateSelected(setup, part); });
}

void Editor::selectNext(int direction) {
  std::vector<Selection> parts;
  for (const Stage::Outline& outline : stage_.outlines) parts.push_back(outline.owner);
  std::ranges::reverse(parts);  // Bodies first.
  for (Selection probe{Kind::Probe, 0}; exists(*stage_.setup, probe); ++probe.index) parts.push_back(probe);
  parts.emplace_back();
  const auto count = static_cast<int>(parts.size());
  const Selection next =
      parts[(std::ranges::find(parts, stage_.selection) - parts.begin() + direction + count) % count];
  select(next, next.kind == Kind::Body ? selectedShape(*stage_.setup, next)->name : "");
}

void Editor::nudge(QPointF direction, bool far) {
  Camera& camera = stage_.camera;
  const Point wish = direction.x() * camera.right + direction.y() * camera.up;
  const Shape* shape = selectedShape(*stage_.setup, stage_.selection);
  if (stage_.selection.kind == Kind::None || stage_.selection.kind == Kind::Domain) {
    if (stage_.dimension() == 3 && !far) {
      stage_.facesSlice = false;
      camera.orbit(-0.1 * direction.x(), -0.1 * direction.y());
      if (!stage_.cameraMoved) stage_.fit();
    } else {
      camera.center = camera.center + 40 * stage_.pixel() * wish;
      stage_.cameraMoved = true;
    }
    Q_EMIT sceneChanged();
    return;
  }
  const int axes = shape ? dimension(*shape) : 3;
  const auto axis = std::max_element(wish.begin(), wish.begin() + axes,
                                     [](double a, double b) { return std::abs(a) < std::abs(b); }) -
                    wish.begin();
  Point shift{};
  shift.at(axis) = std::copysign((far ? 10 : 1) * snap({}).length, wish.at(axis));
  if (shape) return commitShape(movedBy(*shape, shift), "Move");
  commitProbe(movedBy({.center = stage_.setup->probes[stage_.selection.index].at}, shift).center);
}

bool Editor::key(const QKeyEvent& event) {
  const bool far = event.modifiers().testFlag(Qt::ShiftModifier);
  const bool control = event.modifiers().testFlag(Qt::ControlModifier);
  const Shape* shape =
      stage_.selection.kind == Kind::Domain ? nullptr : selectedShape(*stage_.setup, stage_.selection);
  const int code = event.key();
  if (gesture_ && code != Qt::Key_Escape) return false;
  switch (code) {
    case Qt::Key_Escape:
      if (gesture_) {
        cancel();
      } else if (stage_.tool != Tool::Select) {
        endTool();
      } else {
        stage_.line.reset();
        select({}, {});
      }
      break;
    case Qt::Key_Return:
    case Qt::Key_Enter:
      if (stage_.tool == Tool::Select) return false;
      if (!stage_.corners.empty()) {
        closePolygon();
      } else {  // As a click in the middle of the view.
        const QPointF middle(stage_.size.width() / 2, stage_.size.height() / 2);
        if (const Gesture gesture = gestureAt(middle, Quantity::Speed); gesture.click)
          gesture.click({middle, {}});
      }
      break;
    case Qt::Key_Backspace:
    case Qt::Key_Delete:
      stage_.corners.empty() ? deleteSelection() : stage_.corners.pop_back();
      break;
    case Qt::Key_D:
      if (!control) return false;
      duplicateSelection();
      break;
    case Qt::Key_Left:
    case Qt::Key_Right:
      if (control && shape)
        commitShape(turnedBy(*shape, (code == Qt::Key_Left ? 1 : -1) * (far ? 5 : 1)), "Rotate");
      else
        nudge({code == Qt::Key_Left ? -1.0 : 1.0, 0}, far);
      break;
    case Qt::Key_Up:
    case Qt::Key_Down:
      if (control && shape)
        commitShape(scaledBy(*shape, code == Qt::Key_Up ? 1.1 : 1 / 1.1), "Resize");
      else
        nudge({0, code == Qt::Key_Up ? 1.0 : -1.0}, far);
      break;
    case Qt::Key_PageDown:
    case Qt::Key_PageUp:
      selectNext(code == Qt::Key_PageDown ? 1 : -1);
      break;
    case Qt::Key_Plus:
    case Qt::Key_Equal:
    case Qt::Key_Minus:
      stage_.zoom(code == Qt::Key_Minus ? 0.8 : 1.25, stage_.camera.center);
      Q_EMIT sceneChanged();
      break;
    case Qt::Key_Home:
      stage_.fitOrWiden();
      Q_EMIT sceneChanged();
      break;
    default:
      return false;
  }
  Q_EMIT overlayChanged();
  return true;
}

}  // namespace savflow
