#pragma once

#include <QPainterPath>
#include <QWidget>
#include <functional>

#include "solver/shapes/flat_drawing.hpp"

namespace savflow {

/// Shows a drawing. A click chooses a region, and with Ctrl adds or removes one; the arrow keys step through
/// them.
class RegionPicker : public QWidget {
 public:
  RegionPicker();

  void setDrawing(const FlatDrawing& drawing);
  /// From 1.
  std::vector<int> chosen() const { return chosen_; }
  void choose(std::vector<int> regions);

  std::function<void()> changed;

 protected:
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;
  void leaveEvent(QEvent* event) override;

 private:
  QTransform placement() const;
  int regionAt(QPointF position) const;

  std::vector<QPainterPath> paths_;
  QRectF whole_, shown_;
  std::vector<int> chosen_;
  int hovered_ = 0;
};

}  // namespace savflow
