#pragma once

#include <QTimer>
#include <QWidget>

#include "ui/views/stage.hpp"

class QComboBox;
class QLineEdit;
class QSlider;
class QToolButton;

namespace savflow {

/// The row above the views: the boundaries' legend or the tool's hint, and the controls that all share.
class ViewStrip : public QWidget {
  Q_OBJECT

 public:
  ViewStrip(Stage& stage, QWidget* parent);

  /// Brings the controls in line with the stage.
  void follow(int viewCount);
  void setMessage(const QString& text);
  /// Shown for a few seconds.
  void complain(const QString& text);

 Q_SIGNALS:
  void sceneChanged();
  void viewCountChosen(int count);

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  void chooseStandardView(int index);
  void moveSlice(const Slice& slice);
  void takeTypedPosition();

  Stage& stage_;
  QComboBox *sliceAxis_, *standardView_, *viewCount_;
  QSlider* slicePosition_;
  QLineEdit* typedPosition_;
  QToolButton *snap_, *revolve_;
  QString message_, complaint_;
  QTimer complaintTimer_;
};

}  // namespace savflow
