#pragma once

#include <QRectF>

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

/// A round length that ends at the right of `room`, with its value before it.
void paintScaleBar(QPainter& painter, const QRectF& room, double pixelsPerMetre, const Theme& theme);

}  // namespace savflow
