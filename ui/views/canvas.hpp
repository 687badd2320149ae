#pragma once

#include <QWidget>
#include <memory>
#include <optional>

#include "ui/common/theme.hpp"
#include "ui/render/scene.hpp"
#include "ui/views/editor.hpp"

namespace savflow {

/// One view: its latest picture and colour bar, with the drawing's outlines and handles on top.
class Canvas : public QWidget {
  Q_OBJECT

 public:
  Canvas(Stage& stage, Editor& editor, int view);

  void setPictures(std::shared_ptr<const ScenePictures> pictures);
  /// Null without a flow.
  const ColouredField* field() const;

 Q_SIGNALS:
  void hovered(const QString& text);
  void pointedAtAnother();

 protected:
  bool event(QEvent* event) override;
  void paintEvent(QPaintEvent* event) override;

 private:
  /// The value under the pointer, as "p = 1.2 Pa", or nothing.
  QString reading() const;
  void hover();
  void pointAt(const std::string& boundary);
  void paintBeside(QPainter& painter, const Theme& theme) const;
  Qt::CursorShape cursorAt(QPointF position) const;
  void paintPicture(QPainter& painter) const;

  Stage& stage_;
  Editor& editor_;
  std::size_t view_;
  std::shared_ptr<const ScenePictures> pictures_;
  std::optional<QPointF> pointer_;
};

}  // namespace savflow
