#pragma once

#include <QColor>
#include <memory>
#include <vector>

#include "ui/render/colours.hpp"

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

using Polylines = std::vector<std::vector<Point>>;

/// A figure and its paint. Neither array changes, so a pointer that is the same needs no upload.
struct Layer {
  std::shared_ptr<const Figure> figure;
  QColor colour = Qt::white;
  double lineWidth = 1;  ///< Also of contours.
  /// Per point, where it lies on the colour map. Null for a plain colour.
  std::shared_ptr<const std::vector<float>> shades;
  ColourMap map = ColourMap::Viridis;
  bool contours = false;
  bool frontOnly = false;
  double opacity = 1;  ///< Layers are drawn in order, so those below 1 belong last.
};

}  // namespace savflow
