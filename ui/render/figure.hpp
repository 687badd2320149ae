#pragma once

#include <vector>

#include "solver/base/point.hpp"

namespace savflow {

/// Triangles or line segments.
struct Figure {
  int corners = 3;  ///< 3 for triangles, 2 for segments.
  std::vector<Point> points;
  std::vector<Point> normals;  ///< Per point, if it is to be lit.
  std::vector<int> indices;    ///< [count][corners]

  static Figure ofLines() { return {.corners = 2}; }
  void addLine(const Point& from, const Point& to) {
    for (const Point& end : {from, to}) {
      indices.push_back(static_cast<int>(points.size()));
      points.push_back(end);
    }
  }
};

}  // namespace savflow
