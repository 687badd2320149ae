#pragma once

#include <QSize>
#include <algorithm>
#include <array>
#include <cmath>

namespace savflow {

/// How large a figure is made, and the text in it.
struct FigureSize {
  /// Figures are laid out with text this high, and then magnified.
  static constexpr int textHeight = 13;

  QSize pixels;
  double textPixels = 0;  ///< 0 for text that grows with the figure.
  int dotsPerInch = 144;
  bool onWhite = false;  ///< Even from a dark window.

  double magnification() const {
    if (textPixels > 0) return textPixels / textHeight;
    return std::max(1.0, std::sqrt(pixels.width() / 1280.0 * pixels.height() / 720.0));
  }
  QSizeF room() const { return QSizeF(pixels) / magnification(); }
};

struct FigurePreset {
  const char* label;
  FigureSize size;
};
/// Text of 16 pt on a slide, and of 8 pt on paper.
inline constexpr std::array<FigurePreset, 3> figurePresets{
    {{"A slide", {{1920, 1080}, 32, 144}},
     {"A paper's column, 8.5 cm", {{2008, 1500}, 66.7, 600, true}},
     {"A paper's width, 17 cm", {{4016, 2200}, 66.7, 600, true}}}};

}  // namespace savflow
