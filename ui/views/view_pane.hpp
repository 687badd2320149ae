#pragma once

#include <QWidget>
#include <vector>

#include "ui/render/view_settings.hpp"
#include "ui/views/canvas.hpp"

class QComboBox;
class QLineEdit;
class QSlider;
class QToolButton;

namespace savflow {

/// A canvas with the controls of what it shows.
class ViewPane : public QWidget {
  Q_OBJECT

 public:
  ViewPane(Stage& stage, Editor& editor, int view, QWidget* parent);

  Canvas* canvas() const { return canvas_; }
  const ViewSettings& settings() const { return settings_; }
  void setSettings(const ViewSettings& settings);
  /// Lists the quantities and overlays that this flow has.
  void offerFor(const Snapshot& snapshot);

  void showControls(bool shown);
  /// The room that they take from the canvas.
  int controlsHeight() const;

 Q_SIGNALS:
  void settingsChanged();

 protected:
  void resizeEvent(QResizeEvent* event) override;
  void paintEvent(QPaintEvent* event) override;

 private:
  void makeMenu();
  void takeTypedRange();
  void change(const ViewSettings& settings);

  const Stage& stage_;
  int view_;
  Canvas* canvas_;
  QComboBox *quantity_, *map_ = nullptr;
  QToolButton *overlays_, *lock_;
  QSlider* vortexSize_ = nullptr;
  std::array<QLineEdit*, 2> rangeEnds_{};
  std::vector<QAction*> switches_;
  QAction* vortexRow_ = nullptr;
  ViewSettings settings_;
  std::vector<Quantity> offered_;
  bool controlsShown_ = false;
};

}  // namespace savflow
