#pragma once

#include "app/reader/drawing/sketch.hpp"

namespace savflow::reader {

/// One call that librsvg made to paint.
struct Mark {
  std::string text;  ///< The same whenever that shape is drawn at that scale.
  Figure figure;
  bool clipped = false;  ///< Part of it lies outside a clip.
};

/// From what cairo's SVG surface has written: bare paths of lines and cubic curves, with their paint.
std::vector<Mark> readMarks(const std::string& written);

}  // namespace savflow::reader
