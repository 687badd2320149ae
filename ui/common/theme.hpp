#pragma once

#include <QColor>
#include <QPalette>

// Colours that are legible in light and dark.
namespace savflow {

enum class Appearance { System, Light, Dark };
void setAppearance(Appearance appearance);

enum class Tone { Normal, Quiet, Good, Warning, Error };
QColor colour(Tone tone, const QPalette& palette);

/// The colours of views and charts.
struct Theme {
  explicit Theme(bool onDark);
  explicit Theme(const QPalette& palette);

  bool dark;
  QColor background, ink, faintInk, grid;
  QColor fluid, meshLine, solid, accent;
};

QColor withAlpha(QColor colour, int alpha);
/// `share` of the way from one to the other.
QColor mixed(const QColor& from, const QColor& to, double share);

}  // namespace savflow
