#pragma once

#include <QPainterPath>
#include <QPixmap>
#include <QWidget>
#include <functional>

#include "solver/shapes/flat_drawing.hpp"

namespace savflow {

/// Shows a drawing. A click chooses a region, and with Ctrl adds or removes one; a double click does so with
/// a connected part of a layer; the arrow keys step through the regions.
class RegionPicker : public QWidget {
 public:
  RegionPicker();

  void setDrawing(const FlatDrawing& drawing);
  /// From 1.
  std::vector<int> chosen() const { return chosen_; }
  void choose(std::vector<int> regions);

  std::function<void()> changed;  ///< By the user.

 protected:
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;
  void leaveEvent(QEvent* event) override;

 private:
  QTransform placement() const;
  int regionAt(QPointF position) const;
  void draw(QPainter& painter, int number, bool marked, int opacity) const;
  void pick(std::vector<int> regions);

  std::vector<QPainterPath> paths_;
  std::vector<std::vector<int>> parts_;
  QRectF whole_, shown_;
  QPixmap picture_;  ///< All but the hover, since a mask is slow to draw.
  std::vector<int> chosen_;
  int hovered_ = 0;
};

}  // namespace savflow
