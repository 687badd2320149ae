#include "ui/views/glyphs.hpp"

#include <QGuiApplication>
#include <QIconEngine>
#include <QPainter>
#include <QPalette>
#include <QToolButton>

namespace savflow {
namespace {

/// On a square of 16 by 16.
void paintGlyph(QPainter& painter, Glyph glyph, bool on) {
  const QColor colour = painter.pen().color();
  switch (glyph) {
    case Glyph::Fit:
      for (const QPointF sign : {QPointF(1, 1), QPointF(1, -1), QPointF(-1, 1), QPointF(-1, -1)}) {
        const auto at = [&](double x, double y) { return QPointF(8 + sign.x() * x, 8 + sign.y() * y); };
        painter.drawPolyline(QPolygonF{at(6, 2.5), at(6, 6), at(2.5, 6)});
      }
      return;
    case Glyph::Snap:
      for (const double line : {5.0, 11.0}) {
        painter.drawLine(QLineF(line, 2, line, 14));
        painter.drawLine(QLineF(2, line, 14, line));
      }
      painter.setBrush(colour);
      return painter.drawEllipse(QPointF(11, 5), 1.7, 1.7);
    case Glyph::Lock:
      painter.drawArc(QRectF(on ? 5 : 9, 2, 6, 10), 0, 180 * 16);
      if (on) painter.setBrush(colour);
      return painter.drawRoundedRect(QRectF(on ? 3.5 : 2, 7.5, 9, 6.5), 1, 1);
    case Glyph::Overlays:
      painter.drawPolygon(QPolygonF{{8, 2}, {14.5, 5.5}, {8, 9}, {1.5, 5.5}});
      return painter.drawPolyline(QPolygonF{{14.5, 10}, {8, 13.5}, {1.5, 10}});
    case Glyph::Replay:
      painter.setBrush(colour);
      if (!on) return painter.drawPolygon(QPolygonF{{5, 3.5}, {12, 8}, {5, 12.5}});
      for (const double x : {4.5, 10.0}) painter.drawRect(QRectF(x, 3.5, 1.5, 9));
  }
}

class GlyphEngine : public QIconEngine {
 public:
  explicit GlyphEngine(Glyph glyph) : glyph_(glyph) {}

  QIconEngine* clone() const override { return new GlyphEngine(glyph_); }

  void paint(QPainter* painter, const QRect& rect, QIcon::Mode mode, QIcon::State state) override {
    const auto group = mode == QIcon::Disabled ? QPalette::Disabled : QPalette::Active;
    painter->save();
    painter->setRenderHint(QPainter::Antialiasing);
    painter->translate(rect.topLeft());
    painter->scale(rect.width() / 16.0, rect.height() / 16.0);
    painter->setPen(QPen(QGuiApplication::palette().color(group, QPalette::ButtonText), 1.4, Qt::SolidLine,
                         Qt::RoundCap, Qt::RoundJoin));
    paintGlyph(*painter, glyph_, state == QIcon::On);
    painter->restore();
  }

  QPixmap pixmap(const QSize& size, QIcon::Mode mode, QIcon::State state) override {
    QPixmap result(size);
    result.fill(Qt::transparent);
    QPainter painter(&result);
    paint(&painter, result.rect(), mode, state);
    return result;
  }

 private:
  Glyph glyph_;
};

}  // namespace

QToolButton* glyphButton(Glyph glyph, const QString& objectName, const QString& help, QWidget* parent) {
  auto* button = new QToolButton(parent);
  button->setIcon(QIcon(new GlyphEngine(glyph)));
  button->setObjectName(objectName);
  button->setToolTip(help);
  button->setAccessibleName(help);
  button->setAutoRaise(true);
  return button;
}

}  // namespace savflow
