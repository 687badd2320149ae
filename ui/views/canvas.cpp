#include "ui/views/canvas.hpp"

#include <QMouseEvent>
#include <QPainter>

#include "solver/case/queries.hpp"
#include "ui/common/numbers.hpp"
#include "ui/common/quantities.hpp"
#include "ui/common/strings.hpp"
#include "ui/common/theme.hpp"
#include "ui/common/widgets.hpp"
#include "ui/editing/boundary_edits.hpp"
#include "ui/render/annotations.hpp"
#include "ui/views/overlay.hpp"
#include "ui/views/picking.hpp"

namespace savflow {

Canvas::Canvas(Stage& stage, Editor& editor, int view) : stage_(stage), editor_(editor), view_(view) {
  setObjectName(QString("view%1").arg(view));
  setAccessibleName(QString("View %1").arg(view + 1));
  setAttribute(Qt::WA_OpaquePaintEvent);
  setMouseTracking(true);
  setFocusPolicy(Qt::StrongFocus);
  connect(&editor, &Editor::overlayChanged, this, qOverload<>(&QWidget::update));
}

void Canvas::setPictures(std::shared_ptr<const ScenePictures> pictures) {
  pictures_ = std::move(pictures);
  setAccessibleDescription(pictures_ ? pictures_->error : QString());
  if (pointer_ && field()) {
    stage_.enter(static_cast<int>(view_));
    hover();
  }
  update();
}

const ColouredField* Canvas::field() const {
  return pictures_ && view_ < pictures_->fields.size() ? &pictures_->fields[view_] : nullptr;
}

QString Canvas::reading() const {
  const ColouredField* shown = field();
  if (!pointer_ || !shown || pointer_->x() > stage_.size.width()) return {};
  if (stage_.dimension() == 3 && (!pictures_->request.views[view_].slice || kindOf(shown->quantity).onWalls))
    return {};
  const auto location = pictures_->locator->find(stage_.folded(stage_.pointAt(*pointer_)));
  if (!location) return {};
  const double value = interpolate(*pictures_->request.mesh, *shown->values, *location);
  return quantitySymbol(shown->quantity) + " = " + displayNumber(value) + ' ' + quantityUnit(shown->quantity);
}

void Canvas::hover() {
  if (!pointer_) {
    Q_EMIT hovered({});
    return;
  }
  const QString value = reading();
  QString text = stage_.place(Snap{roundStep(stage_.pixel() / 5)}(stage_.pointAt(*pointer_)));
  if (!value.isEmpty()) text += "   " + value;
  Q_EMIT hovered(text);
}

void Canvas::pointAt(const std::string& boundary) {
  if (std::exchange(stage_.hovered, boundary) != boundary) Q_EMIT pointedAtAnother();
}

bool Canvas::event(QEvent* event) {
  if (event->isInputEvent() || event->type() == QEvent::Paint) stage_.enter(static_cast<int>(view_));
  const auto* mouse = dynamic_cast<QMouseEvent*>(event);
  const auto* key = dynamic_cast<QKeyEvent*>(event);
  const Quantity quantity = field() ? field()->quantity : Quantity::Speed;
  switch (event->type()) {
    case QEvent::MouseButtonPress:
      setFocus(Qt::MouseFocusReason);
      editor_.press(*mouse, quantity);
      return true;
    case QEvent::MouseButtonDblClick:
      editor_.doubleClick(*mouse, quantity);
      return true;
    case QEvent::MouseButtonRelease:
      editor_.release(*mouse);
      return true;
    case QEvent::MouseMove:
      pointer_ = mouse->position();
      editor_.move(*mouse);
      if (!editor_.dragging()) setCursor(cursorAt(*pointer_));
      pointAt(editor_.busy() ? std::string() : boundaryAt(stage_, *pointer_));
      break;
    case QEvent::Leave:
      pointer_.reset();
      pointAt({});
      break;
    case QEvent::Wheel: {
      const auto* wheel = static_cast<QWheelEvent*>(event);
      stage_.zoom(std::pow(1.2, wheel->angleDelta().y() / 120.0),
                  stage_.camera.toWorld(wheel->position(), stage_.size));
      Q_EMIT editor_.sceneChanged();
      return true;
    }
    case QEvent::ShortcutOverride:
      event->setAccepted(editor_.busy() && (key->key() == Qt::Key_Escape || key->key() == Qt::Key_Backspace ||
                                            key->key() == Qt::Key_Delete || key->key() == Qt::Key_Return));
      return true;
    case QEvent::ContextMenu:
      editor_.cancel();  // The menu takes the release that would end a drag.
      return QWidget::event(event);
    case QEvent::KeyPress:
      return editor_.key(*key) || QWidget::event(event);
    default:
      return QWidget::event(event);
  }
  hover();
  update();
  return true;
}

Qt::CursorShape Canvas::cursorAt(QPointF position) const {
  if (stage_.tool != Tool::Select || handleAt(stage_, position)) return Qt::CrossCursor;
  if (partAt(stage_, position).kind != Selection::Kind::None || onSliceFrame(stage_, position))
    return Qt::SizeAllCursor;
  return (stage_.dimension() == 2 || !stage_.snapshot) && !boundaryAt(stage_, position).empty()
             ? Qt::PointingHandCursor
             : Qt::ArrowCursor;
}

void Canvas::paintPicture(QPainter& painter) const {
  const SceneRequest& drawn = pictures_->request;
  const QImage& image = pictures_->images[view_];
  const QSizeF size = drawn.sizes[view_];
  const bool current = drawn.camera == stage_.camera && size == stage_.size;
  if (current || drawn.camera.right != stage_.camera.right || drawn.camera.up != stage_.camera.up)
    return painter.drawImage(0, 0, image);
  // Until the next one comes, the old picture follows the camera.
  const auto corner = [&](QPointF old) { return stage_.toView(drawn.camera.toWorld(old, size)); };
  painter.drawImage(QRectF(corner({0, 0}), corner(QPointF(size.width(), size.height()))), image);
}

void Canvas::paintEvent(QPaintEvent* /*event*/) {
  const Theme theme(palette());
  const QRectF view({0, 0}, stage_.size);
  QPainter painter(this);
  painter.fillRect(rect(), theme.background);
  painter.setClipRect(view);
  if (pictures_ && view_ < pictures_->images.size()) paintPicture(painter);
  painter.setRenderHint(QPainter::Antialiasing);
  const bool drawing = pointer_ && !stage_.corners.empty();
  paintOverlay(painter, stage_, theme,
               drawing ? std::optional(editor_.snapped(*pointer_, {})) : std::nullopt);
  if (stage_.dimension() == 3) paintAxisMarker(painter, stage_.camera, theme);
  if (pictures_ && !pictures_->error.isEmpty())
    paintTag(painter, view.center(), pictures_->error, view, theme);

  QString tag = editor_.dragging() ? stage_.readout : reading();
  if (tag.isEmpty() && !stage_.hovered.empty())
    tag = toQt(stage_.hovered) + ": " + kindLabel(boundaryOf(*stage_.setup, stage_.hovered));
  if (pointer_ && !tag.isEmpty()) {
    const QPointF offset(fontMetrics().horizontalAdvance(tag) / 2.0 + 22, pointer_->y() < 34 ? 24 : -20);
    paintTag(painter, *pointer_ + offset, tag, view, theme);
  }
  painter.setClipping(false);
  paintBeside(painter, theme);
}

void Canvas::paintBeside(QPainter& painter, const Theme& theme) const {
  if (!stage_.snapshot) {
    if (stage_.shownMesh())
      paintScaleBar(painter, QRectF(0, height() - 22, width() - 10, 20), 1 / stage_.pixel(), theme);
    return;
  }
  // The colour bar stays close to a flow that does not fill the view.
  double edge = stage_.size.width();
  if (stage_.dimension() == 2)
    edge = std::clamp(stage_.toView(stage_.box.max).x() + 6, edge / 2, edge);
  else if (!stage_.cameraMoved && !stage_.facesSlice &&
           stage_.focus.diagonal() > 0.99 * stage_.box.diagonal() && !editor_.dragging())
    edge = std::min(edge, (edge + stage_.camera.width / stage_.pixel()) / 2 + 20);
  if (field()) paintColourBar(painter, QRectF(edge, 0, colourBarWidth, height()), *field(), theme);
}

}  // namespace savflow
