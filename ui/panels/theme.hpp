#pragma once

#include <QIcon>
#include <QString>

class QLabel;
class QToolButton;

// Colours, icons and small widgets that are legible in light and dark.
namespace savflow {

enum class Appearance { System, Light, Dark };
void setAppearance(Appearance appearance);

/// resources/icons/NAME.svg, drawn in the colour of the text.
QIcon icon(const QString& name);

enum class Tone { Normal, Quiet, Good, Warning, Error };
QColor colour(Tone tone, const QPalette& palette);

/// A label that wraps and never takes its text for markup.
QLabel* plainLabel(Tone tone = Tone::Normal, const QString& text = {});

/// A flat button with an icon. `name` is the object's, for tests.
QToolButton* iconButton(const QString& iconName, const QString& name, const QString& tip);
/// The same with an empty menu that a click opens.
QToolButton* menuButton(const QString& iconName, const QString& name, const QString& tip);

}  // namespace savflow
