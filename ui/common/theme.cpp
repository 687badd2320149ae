#include "ui/common/theme.hpp"

#include <QApplication>
#include <QProxyStyle>
#include <QStyleOption>
#include <cmath>

namespace savflow {
namespace {

bool isDark(const QPalette& palette) {
  return palette.window().color().lightness() < 128;
}

/// Fusion, without the stock icons on dialog buttons, which go with none of ours, with sliders that jump
/// to a click, and with tick boxes that show in dark colours.
class Style : public QProxyStyle {
 public:
  Style() : QProxyStyle("Fusion") {}

  int styleHint(StyleHint hint, const QStyleOption* option, const QWidget* widget,
                QStyleHintReturn* result) const override {
    if (hint == SH_DialogButtonBox_ButtonsHaveIcons) return 0;
    if (hint == SH_Slider_AbsoluteSetButtons) return Qt::LeftButton;
    return QProxyStyle::styleHint(hint, option, widget, result);
  }

  void drawPrimitive(PrimitiveElement element, const QStyleOption* option, QPainter* painter,
                     const QWidget* widget) const override {
    const auto* button = qstyleoption_cast<const QStyleOptionButton*>(option);
    if (!button || (element != PE_IndicatorCheckBox && element != PE_IndicatorRadioButton) ||
        !isDark(option->palette))
      return QProxyStyle::drawPrimitive(element, option, painter, widget);
    QStyleOptionButton outlined = *button;  // Fusion's outline is a shade darker than the window.
    outlined.palette.setColor(QPalette::Window, option->palette.text().color());
    QProxyStyle::drawPrimitive(element, &outlined, painter, widget);
  }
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

}  // namespace

void setAppearance(Appearance appearance) {
  static const bool systemIsDark = [] {
    const bool dark = isDark(QApplication::palette());
    QApplication::setStyle(new Style);
    return dark;
  }();
  QApplication::setPalette(
      makePalette(appearance == Appearance::System ? systemIsDark : appearance == Appearance::Dark));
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

Theme::Theme(bool onDark)
    : dark(onDark),
      background(dark ? 0x1c1f24 : 0xffffff),
      ink(dark ? 0xe4e7eb : 0x1f252d),
      faintInk(dark ? 0xa3abb5 : 0x59626e),
      grid(dark ? 0x343941 : 0xe6e9ed),
      fluid(dark ? 0x27303c : 0xeef4fb),
      meshLine(dark ? 0x5d7189 : 0x93a9c2),
      solid(dark ? 0x8b929c : 0xb9bec6),
      accent(dark ? 0xff6ec7 : 0xe0218a) {}

Theme::Theme(const QPalette& palette) : Theme(isDark(palette)) {}

QColor withAlpha(QColor colour, int alpha) {
  colour.setAlpha(alpha);
  return colour;
}

QColor mixed(const QColor& from, const QColor& to, double share) {
  const auto mix = [&](int (*channel)(QRgb)) {
    return qRound(std::lerp(channel(from.rgb()), channel(to.rgb()), share));
  };
  return {mix(qRed), mix(qGreen), mix(qBlue)};
}

}  // namespace savflow
