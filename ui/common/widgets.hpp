#pragma once

#include <QIcon>

#include "ui/common/theme.hpp"

class QLabel;
class QLayout;
class QPainter;
class QToolButton;

// Small widgets that follow the theme.
namespace savflow {

/// resources/icons/NAME.svg, drawn in the colour of the text. A checked button shows NAME-on.svg, if any.
QIcon icon(const QString& name);

/// A label that wraps and never takes its text for markup.
QLabel* plainLabel(Tone tone = Tone::Normal, const QString& text = {});

/// A flat button with an icon. `name` is the object's, for tests.
QToolButton* iconButton(const QString& iconName, const QString& name, const QString& tip);

/// The same with an empty menu that a click opens.
QToolButton* menuButton(const QString& iconName, const QString& name, const QString& tip);

/// A panel's title, with its buttons at the right.
QLayout* headingRow(const QString& title, const QList<QWidget*>& buttons);
/// Plain text on a rounded plate, centred on `at` but kept inside `within`.
void paintTag(QPainter& painter, QPointF at, const QString& text, const QRectF& within, const Theme& theme);

}  // namespace savflow
