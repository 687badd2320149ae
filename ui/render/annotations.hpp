#pragma once

#include <QRectF>
#include <vector>

#include "ui/common/theme.hpp"
#include "ui/render/scene.hpp"

class QPainter;

// What is written on and beside a view, on screen and in exported pictures alike.
namespace savflow {

/// The room to the right of a view that its colour bar takes.
constexpr int colourBarWidth = 84;

void paintColourBar(QPainter& painter, const QRectF& room, const ColouredField& field, const Theme& theme);

/// Three short axes in the upper left corner.
void paintAxisMarker(QPainter& painter, const Camera& camera, const Theme& theme);

/// The kinds of boundary that the case has, in a row from the left of `room`, as far as they fit.
void paintLegend(QPainter& painter, const QRectF& room, const Case& setup, const Mesh& mesh,
                 const Theme& theme);

/// How views share their room.
struct Tiling {
  int columns = 1, rows = 1;
  double scale = 0;  ///< Pixels per unit.
};
/// The tiling that shows `content` largest, where each tile loses `trim` to its controls and colour bar.
Tiling bestTiling(int count, QSizeF room, QSizeF content, QSizeF trim);

}  // namespace savflow
