#pragma once

#include <QString>

class QToolButton;
class QWidget;

namespace savflow {

enum class Glyph { Fit, Snap, Lock, Overlays, Replay };

/// A flat button whose icon is drawn on demand, so that it is sharp at any scale, in light and dark.
/// Lock and Replay change with the button's state.
QToolButton* glyphButton(Glyph glyph, const QString& objectName, const QString& help,
                         QWidget* parent = nullptr);

}  // namespace savflow
