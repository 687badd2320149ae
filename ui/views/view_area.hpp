#pragma once

#include <QWidget>
#include <memory>
#include <vector>

#include "solver/solution/snapshot.hpp"
#include "ui/editing/selection.hpp"
#include "ui/render/picture.hpp"
#include "ui/views/tool.hpp"

class QMenu;

namespace savflow {

/// The live views of a flow, with their own controls, and the drawing tools that work on top of them.
/// VTK draws them on the drawing thread, so no setter waits.
/// Setters emit no signals. The area never keeps an edit: it shows the case that it is given back.
///
/// Children for tests, with N counted from 0: "viewN" (the canvas, which takes mouse and keys),
/// "quantityN" (QComboBox), "overlaysN" and "lockN" (QToolButton), "viewCount" (QComboBox), "fit", "snap" and
/// "revolve" (QToolButton), "sliceAt" (QLineEdit, 3D), "sliceAxis" and "standardView" (QComboBox, 3D).
class ViewArea : public QWidget {
  Q_OBJECT

 public:
  explicit ViewArea(QWidget* parent = nullptr);
  ~ViewArea() override;

  void setCase(const Case& setup);
  /// The case's mesh, or null. The camera fits itself to it until the user pans or zooms.
  void setMesh(std::shared_ptr<const Mesh> mesh);
  /// That of the flow on show, which may be refined or a kept run's, or else the case's.
  std::shared_ptr<const Mesh> shownMesh() const;
  /// Call it as often as you like: the newest is drawn. Null goes back to the mesh and its boundaries.
  void setSnapshot(std::shared_ptr<const Snapshot> snapshot);
  void setTool(Tool tool);
  Tool tool() const;
  void setSelection(Selection selection);
  Selection selection() const;
  void setPickedBoundaries(const std::vector<std::string>& names);
  /// For a case that is not the document's.
  void setReadOnly(bool readOnly);
  /// Shown over the views, as "Meshing…". Empty hides it.
  void setMessage(const QString& text);

  /// One to four views. Without a snapshot only the first canvas is shown.
  void setViews(const std::vector<ViewSettings>& views);
  std::vector<ViewSettings> views() const;
  /// The views' settings, to be remembered between sessions.
  QByteArray saveState() const;
  void restoreState(const QByteArray& state);

  /// Drops what belongs to one flow: the camera, the slice, the line, the seeds and locked ranges.
  void forgetCase();
  void fit();
  void zoom(double factor);
  /// These emit caseEdited. Delete, Ctrl+D and the arrow keys work on a canvas that has the focus.
  void deleteSelection();
  void duplicateSelection();

  /// Of a 3D flow. The user drags it by its frame, or by "slicePosition" (QSlider).
  Slice slice() const;

  QWidget* canvas(int view = 0) const;
  /// Where a point of the flow lies on a canvas.
  QPointF toCanvas(const Point& point, int view = 0) const;
  /// Whether the screen shows all that has been set.
  bool upToDate() const;
  long framesDrawn() const;

  /// What is on show, for picture.hpp and video_export.hpp. A negative `view` means all.
  PictureSetup pictureSetup(int view = -1) const;
  /// Draws what is on show now, whenever and on whichever thread it is called, as PictureSeries does.
  std::function<QImage(const FigureSize& size, int view)> copy() const;

 Q_SIGNALS:
  /// One finished edit, for one undo step. `label` is as "Move cylinder". Added probes come this way too.
  void caseEdited(const savflow::Case& setup, const QString& label);
  /// After the caseEdited that made the selected part, if any.
  void selectionChanged(savflow::Selection selection);
  /// A click on a boundary or a body, after selectionChanged. Empty for a click on nothing.
  void boundariesPicked(const std::vector<std::string>& names);
  /// A context menu is about to open. Entries for what is picked go in first.
  void menuWanted(QMenu* menu);
  void copyWanted(int view);
  void toolChanged(savflow::Tool tool);
  /// For ChartPanel::setLine.
  void lineDrawn(const savflow::Point& from, const savflow::Point& to, savflow::Quantity quantity);
  /// The position and value under the pointer, as plain text. Empty when it leaves.
  void hovered(const QString& text);

 private:
  class Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace savflow
