#pragma once

#include <QWidget>

class QLabel;
class QToolButton;

namespace savflow {

/// A heading that folds its body away, with a few words on what is in it.
/// The heading's button is named "section.NAME".
class PanelSection : public QWidget {
  Q_OBJECT

 public:
  PanelSection(const QString& name, const QString& title, QWidget* body, bool expanded);

  bool expanded() const;
  void setExpanded(bool expanded);
  void setSummary(const QString& text);

 private:
  QToolButton* heading_;
  QLabel* summary_;
  QWidget* body_ = nullptr;
};

}  // namespace savflow
