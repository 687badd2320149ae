#pragma once

#include <QBoxLayout>
#include <QIcon>
#include <QWidget>

#include "ui/common/theme.hpp"

class QDialog;
class QDialogButtonBox;
class QLabel;
class QPainter;
class QToolButton;

// Small widgets that follow the theme.
namespace savflow {

/// `name` is the object's, for tests.
template <class Widget>
Widget* named(Widget* widget, const QString& name, const QString& tip = {}) {
  widget->setObjectName(name);
  widget->setToolTip(tip);
  return widget;
}

/// A widget or a layout, and its share of the spare room. Without either it is only that share.
struct BoxPart {
  QObject* part = nullptr;
  int stretch = 0;
};
/// Lays out `owner`, if there is one. A negative spacing is the style's.
QBoxLayout* inRow(QWidget* owner, const std::vector<BoxPart>& parts, QMargins margins = {}, int spacing = -1);
QBoxLayout* inColumn(QWidget* owner, const std::vector<BoxPart>& parts, QMargins margins = {},
                     int spacing = -1);

/// Cancel, to which the dialog adds the buttons that accept it.
QDialogButtonBox* dialogButtons(QDialog& dialog);

/// resources/icons/NAME.svg, drawn in the colour of the text. A checked button shows NAME-on.svg, if any.
QIcon icon(const QString& name);

/// A label that wraps and never takes its text for markup.
QLabel* plainLabel(Tone tone = Tone::Normal, const QString& text = {});

/// A flat button with an icon.
QToolButton* iconButton(const QString& iconName, const QString& name, const QString& tip);

/// The same with an empty menu that a click opens.
QToolButton* menuButton(const QString& iconName, const QString& name, const QString& tip);

/// A panel's title, with its buttons at the right.
QLayout* headingRow(const QString& title, const QList<QWidget*>& buttons);
/// Plain text on a rounded plate, centred on `at` but kept inside `within`.
void paintTag(QPainter& painter, QPointF at, const QString& text, const QRectF& within, const Theme& theme);

}  // namespace savflow
