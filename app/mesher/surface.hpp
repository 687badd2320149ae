#pragma once

#include "solver/mesh/box_tree.hpp"

#include <vector>

namespace savflow::mesher {

using Triangle = std::array<int, 3>;
using Corners = std::array<Point, 3>;

/// Triangles that run anticlockwise as seen from outside.
struct Surface {
  std::vector<Point> nodes;
  std::vector<Triangle> triangles;
  std::vector<int> faces;  ///< Of each triangle.

  int count() const { return static_cast<int>(triangles.size()); }
  Corners corners(int triangle) const {
    return {nodes[triangles[triangle][0]], nodes[triangles[triangle][1]], nodes[triangles[triangle][2]]};
  }
  void add(const Triangle& triangle, int face);
  void append(const Surface& other);
  void turnInsideOut();
};

/// Times the area.
inline Point normalOf(const Corners& c) {
  return 0.5 * cross(c[1] - c[0], c[2] - c[0]);
}
inline Point centerOf(const Corners& c) {
  return (1.0 / 3) * (c[0] + c[1] + c[2]);
}
inline double longestEdge(const Corners& c) {
  return std::max({norm(c[1] - c[0]), norm(c[2] - c[1]), norm(c[0] - c[2])});
}
/// 1 for an equilateral triangle, 0 for a flat one.
double shapeQuality(const Corners& c);
/// Of the angle between two directions; 0 if either is none.
double cosine(const Point& a, const Point& b);

/// These triangles, with only their own nodes.
Surface partOf(const Surface& surface, const std::vector<int>& triangles);
/// The connected parts.
std::vector<Surface> shellsOf(const Surface& surface);
BoxTree treeOf(const Surface& surface);
/// Of a closed surface.
double enclosedVolume(const Surface& surface);
bool encloses(const Surface& surface, const Point& point);
/// Moves the nodes of `body` that all but touch the wall a little beyond it: outwards, or with a negative
/// `reach` inwards. A contact then has an area, and leaves no film of fluid.
void pushThrough(Surface& body, const Surface& wall, double reach);

}  // namespace savflow::mesher
