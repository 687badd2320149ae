#include "ui/panels/theme.hpp"

#include <QApplication>
#include <QFile>
#include <QIconEngine>
#include <QLabel>
#include <QMenu>
#include <QPainter>
#include <QPixmapCache>
#include <QProxyStyle>
#include <QSvgRenderer>
#include <QToolButton>
#include <utility>

namespace savflow {
namespace {

/// Renders on demand, so that an icon is sharp at any scale and follows a change of the palette.
class TintedIcon : public QIconEngine {
 public:
  explicit TintedIcon(QString name) : name_(std::move(name)) {}

  QIconEngine* clone() const override { return new TintedIcon(name_); }

  void paint(QPainter* painter, const QRect& area, QIcon::Mode mode, QIcon::State state) override {
    painter->drawPixmap(area, pixmap(area.size() * painter->device()->devicePixelRatioF(), mode, state));
  }

  QPixmap pixmap(const QSize& size, QIcon::Mode mode, QIcon::State /*state*/) override {
    const QString ink = QApplication::palette().color(QPalette::Active, QPalette::WindowText).name();
    const QString key = QString("%1 %2 %3 %4").arg(name_, ink).arg(size.width()).arg(mode);
    QPixmap result;
    if (QPixmapCache::find(key, &result)) return result;
    result = QPixmap(size);
    result.fill(Qt::transparent);
    QFile file(":/icons/" + name_ + ".svg");
    if (!file.open(QIODevice::ReadOnly)) return result;
    QPainter painter(&result);
    painter.setOpacity(mode == QIcon::Disabled ? 0.3 : 1);
    QSvgRenderer(file.readAll().replace("currentColor", ink.toLatin1())).render(&painter);
    painter.end();
    QPixmapCache::insert(key, result);
    return result;
  }

 private:
  QString name_;
};

/// Fusion, without the stock icons on dialog buttons, which go with none of ours.
class PlainButtons : public QProxyStyle {
 public:
  PlainButtons() : QProxyStyle("Fusion") {}

  int styleHint(StyleHint hint, const QStyleOption* option, const QWidget* widget,
                QStyleHintReturn* result) const override {
    return hint == SH_DialogButtonBox_ButtonsHaveIcons ? 0
                                                       : QProxyStyle::styleHint(hint, option, widget, result);
  }
};

class TonedLabel : public QLabel {
 public:
  explicit TonedLabel(Tone tone) : tone_(tone) { tint(); }

 protected:
  void changeEvent(QEvent* event) override {
    if (event->type() == QEvent::PaletteChange) tint();
    QLabel::changeEvent(event);
  }

 private:
  void tint() {
    const QColor ink = colour(tone_, QApplication::palette());
    if (tone_ == Tone::Normal || palette().color(QPalette::Active, QPalette::WindowText) == ink) return;
    QPalette own;
    own.setColor(QPalette::Active, QPalette::WindowText, ink);
    own.setColor(QPalette::Inactive, QPalette::WindowText, ink);
    setPalette(own);
  }

  Tone tone_;
};

QPalette makePalette(bool dark) {
  const auto pick = [dark](QRgb onLight, QRgb onDark) { return QColor(dark ? onDark : onLight); };
  QPalette palette(pick(0xeef0f3, 0x3b3f46), pick(0xf3f4f6, 0x2b2e33));
  for (const auto role :
       {QPalette::WindowText, QPalette::Text, QPalette::ButtonText, QPalette::ToolTipText}) {
    palette.setColor(role, pick(0x1c2128, 0xe6e8eb));
    palette.setColor(QPalette::Disabled, role, pick(0x9aa0a8, 0x7b818a));
  }
  palette.setColor(QPalette::Base, pick(0xffffff, 0x1e2024));
  palette.setColor(QPalette::Disabled, QPalette::Base, palette.window().color());
  palette.setColor(QPalette::AlternateBase, pick(0xf5f7f9, 0x26292e));
  palette.setColor(QPalette::ToolTipBase, palette.base().color());
  palette.setColor(QPalette::PlaceholderText, pick(0x858c96, 0x8a919b));
  palette.setColor(QPalette::Highlight, pick(0x2468c8, 0x3577d4));
  palette.setColor(QPalette::HighlightedText, Qt::white);
  palette.setColor(QPalette::Link, pick(0x1a5fbf, 0x7db3ff));
  return palette;
}

bool isDark(const QPalette& palette) {
  return palette.window().color().lightness() < 128;
}

}  // namespace

void setAppearance(Appearance appearance) {
  static const bool systemIsDark = [] {
    const bool dark = isDark(QApplication::palette());
    QApplication::setStyle(new PlainButtons);
    return dark;
  }();
  QApplication::setPalette(
      makePalette(appearance == Appearance::System ? systemIsDark : appearance == Appearance::Dark));
}

QIcon icon(const QString& name) {
  return QIcon(new TintedIcon(name));
}

QColor colour(Tone tone, const QPalette& palette) {
  const bool dark = isDark(palette);
  switch (tone) {
    case Tone::Quiet:
      return dark ? 0xa6adb7 : 0x59616c;
    case Tone::Good:
      return dark ? 0x5fd083 : 0x1c7c3c;
    case Tone::Warning:
      return dark ? 0xf0b849 : 0x9a6400;
    case Tone::Error:
      return dark ? 0xff8a80 : 0xc22a20;
    case Tone::Normal:
      break;
  }
  return palette.windowText().color();
}

QLabel* plainLabel(Tone tone, const QString& text) {
  auto* label = new TonedLabel(tone);
  label->setTextFormat(Qt::PlainText);
  label->setWordWrap(true);
  label->setText(text);
  return label;
}

QToolButton* iconButton(const QString& iconName, const QString& name, const QString& tip) {
  auto* button = new QToolButton;
  button->setIcon(icon(iconName));
  button->setObjectName(name);
  button->setToolTip(tip);
  button->setAccessibleName(tip);
  button->setAutoRaise(true);
  return button;
}

QToolButton* menuButton(const QString& iconName, const QString& name, const QString& tip) {
  QToolButton* button = iconButton(iconName, name, tip);
  button->setMenu(new QMenu(button));
  button->setPopupMode(QToolButton::InstantPopup);
  return button;
}

}  // namespace savflow
