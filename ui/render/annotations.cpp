#include "ui/render/annotations.hpp"

#include <QLinearGradient>
#include <QPainter>
#include <algorithm>
#include <set>

#include "ui/common/numbers.hpp"
#include "ui/common/quantities.hpp"
#include "ui/common/theme.hpp"

namespace savflow {

void paintColourBar(QPainter& painter, const QRectF& room, const ColouredField& field, const Theme& theme) {
  QFont font = painter.font();
  font.setPixelSize(12);  // To fit colourBarWidth.
  painter.setFont(font);
  const double line = painter.fontMetrics().height(), tip = 6;
  const double height = std::min(room.height() - line - 2 * tip - 8, 280.0);
  if (height < 8) return;
  const QRectF bar(room.left() + 6, std::round(room.center().y() + (line - height) / 2), 11,
                   std::round(height));
  QLinearGradient gradient(bar.bottomLeft(), bar.topLeft());
  for (int i = 0; i <= 40; ++i)
    gradient.setColorAt(
        i / 40.0, mapColour(field.map, field.shade(std::lerp(field.range.low, field.range.high, i / 40.0))));

  // A pointed end says that there are values beyond it.
  const auto [low, high] = field.range;
  const double slack = 0.02 * (high - low), middle = bar.center().x();
  const QPolygonF outline{bar.topLeft(),
                          {middle, bar.top() - (field.extremes.high > high + slack ? tip : 0)},
                          bar.topRight(),
                          bar.bottomRight(),
                          {middle, bar.bottom() + (field.extremes.low < low - slack ? tip : 0)},
                          bar.bottomLeft()};
  painter.setPen(QPen(withAlpha(theme.faintInk, 130), 0));
  painter.setBrush(gradient);
  painter.drawPolygon(outline);

  painter.setPen(theme.faintInk);
  painter.drawText(QRectF(bar.left(), bar.top() - tip - line - 1, colourBarWidth, line), Qt::AlignLeft,
                   quantityUnit(field.quantity));
  const double perPixel = (high - low) / bar.height(), gap = 1.1 * line * perPixel;
  // Far from zero, the middle has the level in full, and the ends only their distance from it.
  const double level = std::abs(low + high) > 1000 * (high - low) ? (low + high) / 2 : 0;
  std::vector<double> values =
      level != 0 ? std::vector{level}
                 : ticks(low + gap, high - gap, std::max(2 * line * perPixel, (high - low) / 6.5));
  if (level == 0 && values.empty() && low + gap < 0 && high - gap > 0) values.push_back(0);
  values.insert(values.end(), {low, high});
  painter.setPen(theme.ink);
  for (const double value : values) {
    const double y = bar.bottom() - (value - low) / perPixel;
    painter.drawLine(QPointF(bar.right(), y), QPointF(bar.right() + 3, y));
    painter.drawText(QRectF(bar.right() + 6, y - line / 2, colourBarWidth, line), Qt::AlignLeft,
                     level == 0       ? displayNumber(value, 5)
                     : value == level ? displayNumber(level, 8)
                                      : (value > level ? "+" : "") + displayNumber(value - level, 3));
  }
}

void paintAxisMarker(QPainter& painter, const Camera& camera, const Theme& theme) {
  constexpr std::array<QRgb, 3> onLight{0xd63939, 0x238b3b, 0x1c6fd6}, onDark{0xff7b7b, 0x5fd078, 0x6cb2ff};
  const QPointF origin(36, 38);
  for (int k = 0; k < 3; ++k) {
    const QPointF direction(camera.right[k], -camera.up[k]);
    if (direction.manhattanLength() < 0.15) continue;
    painter.setPen(QPen(QColor((theme.dark ? onDark : onLight)[k]), 2, Qt::SolidLine, Qt::RoundCap));
    painter.drawLine(origin, origin + 20 * direction);
    const QPointF label = origin + (20 + 8 / std::hypot(direction.x(), direction.y())) * direction;
    painter.drawText(QRectF(label - QPointF(10, 11), QSizeF(20, 20)), Qt::AlignCenter, QChar('x' + k));
  }
}

void paintLegend(QPainter& painter, const QRectF& room, const Case& setup, const Mesh& mesh,
                 const Theme& theme) {
  std::set<BoundaryLook> looks;
  for (const Patch& patch : mesh.patches) looks.insert(boundaryLook(setup, mesh, patch));
  double x = room.left();
  for (const BoundaryLook look : looks) {
    const QString name = legendName(look);
    const double width = painter.fontMetrics().horizontalAdvance(name);
    if (x + 20 + width > room.right()) return;
    painter.setPen(QPen(boundaryColour(look, theme.dark), 4, Qt::SolidLine, Qt::RoundCap));
    painter.drawLine(QPointF(x + 2, room.center().y()), QPointF(x + 13, room.center().y()));
    painter.setPen(theme.ink);
    painter.drawText(QRectF(x + 20, room.top(), width + 2, room.height()), Qt::AlignVCenter, name);
    x += width + 34;
  }
}

void paintScaleBar(QPainter& painter, const QRectF& room, double pixelsPerMetre, const Theme& theme) {
  const double length = roundStep(std::clamp(0.15 * room.width(), 16.0, 36.0) / pixelsPerMetre);
  const QString text = lengthText(length);
  const double right = std::round(room.right()) - 0.5, left = right - length * pixelsPerMetre,
               y = std::round(room.center().y()) + 2.5;
  if (left - painter.fontMetrics().horizontalAdvance(text) - 5 < room.left()) return;
  painter.setPen(QPen(theme.faintInk, 1));
  painter.drawPolyline(QPolygonF{{left, y - 5}, {left, y}, {right, y}, {right, y - 5}});
  painter.drawText(QRectF(room.topLeft(), QPointF(left - 5, room.bottom())),
                   Qt::AlignRight | Qt::AlignVCenter, text);
}

}  // namespace savflow
