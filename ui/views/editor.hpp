#pragma once

#include <QObject>
#include <functional>

#include "solver/solution/quantities.hpp"
#include "ui/views/stage.hpp"

class QKeyEvent;
class QMouseEvent;

namespace savflow {

/// Turns the mouse and the keys into edits of the case, and into moves of the camera and the slice.
class Editor : public QObject {
  Q_OBJECT

 public:
  explicit Editor(Stage& stage) : stage_(stage) {}

  /// `quantity` is what the view under the pointer shows.
  void press(const QMouseEvent& event, Quantity quantity);
  void doubleClick(const QMouseEvent& event, Quantity quantity);
  void move(const QMouseEvent& event);
  void release(const QMouseEvent& event);
  /// False if the key means nothing here.
  bool key(const QKeyEvent& event);

  bool dragging() const { return gesture_ && moved_; }
  /// Whether Escape, Enter and Backspace are needed here more than as the window's shortcuts.
  bool busy() const { return gesture_ || stage_.tool != Tool::Select; }
  /// Drops the gesture and the polygon that are under way.
  void cancel();
  void deleteSelection();
  void duplicateSelection();
  /// Where a click would put a point.
  Point snapped(QPointF position, Qt::KeyboardModifiers modifiers) const;

 Q_SIGNALS:
  void caseEdited(const savflow::Case& setup, const QString& label);
  void selectionChanged(savflow::Selection selection);
  void boundariesPicked(const std::vector<std::string>& names);
  /// The seeds have been dragged out in the stage's present view.
  void seeded();
  void toolChanged(savflow::Tool tool);
  void lineDrawn(const savflow::Point& from, const savflow::Point& to, savflow::Quantity quantity);
  /// The camera, the slice or the picked boundary: the views must be drawn again.
  void sceneChanged();
  /// Only what is painted on top of them.
  void overlayChanged();
  void refused(const QString& reason);

 private:
  struct Pointer {
    QPointF position;
    Qt::KeyboardModifiers modifiers;
  };
  /// What one press leads to. Each part may be empty.
  struct Gesture {
    std::function<void(const Pointer&)> drag;
    std::function<void()> drop;
    std::function<void(const Pointer&)> click;
  };

  Snap snap(Qt::KeyboardModifiers modifiers) const;
  Point drawingPoint(QPointF position) const;
  bool pointsIntoFlow() const { return stage_.tool == Tool::Probe || stage_.tool == Tool::Dye; }
  Gesture gestureAt(QPointF position, Quantity quantity);
  Gesture navigation(bool pan);
  Gesture sliceDrag();
  Gesture handleDrag(const Handle& handle);
  Gesture partDrag(Selection part);
  Gesture placement();
  Gesture probing(Quantity quantity);

  Gesture seeding();
  enum class Picking { Cycle, Add, ForMenu };
  void pick(QPointF position, Picking how = Picking::Cycle);
  void addCorner(const Pointer& pointer);
  void closePolygon();
  void place(const Shape& shape);
  void addProbeAt(const Point& point);
  void toggleNeedleAt(const Point& point);
  void commitShape(const Shape& shape, const QString& verb);
  void commitProbe(const Point& to);
  void commit(const QString& label, const std::function<Selection(Case&)>& edit);
  bool holdsPoint(const Point& point);
  void select(Selection selection, const std::string& boundary);
  void selectNext(int direction);
  void nudge(QPointF direction, bool far);
  void endTool();

  Stage& stage_;
  std::optional<Gesture> gesture_;
  QPointF pressedAt_, lastClick_;
  bool moved_ = false;
};

}  // namespace savflow
