#pragma once

#include "app/reader/drawing/sketch.hpp"

// A line with a width is either an outline, drawn with some pen, or a channel of that width. docs/files.md
// gives the rules.
namespace savflow::reader {

/// A path of a figure, in the drawing's coordinates.
struct DrawnLine {
  Path path;
  bool closed = false;
  double width = 0, diagonal = 0;
  Pen::Means means = Pen::Means::Nothing;
  bool wide = false;  ///< For a pen.
  bool channel = false;
  std::array<bool, 2> endsOnWell{};  ///< On its rim.
};

/// One for each path of each figure, in order.
std::vector<DrawnLine> judgePens(const std::vector<Figure>& figures);

}  // namespace savflow::reader
