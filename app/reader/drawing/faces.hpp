#pragma once

#include "app/reader/drawing/sketch.hpp"
#include "solver/mesh/box_tree.hpp"

// The pieces into which curves cut the plane.
namespace savflow::reader {

using Ring = std::vector<Point>;

struct Face {
  std::vector<Ring> rings;  ///< The outline, anticlockwise, and then the holes.
  double area = 0;
  Point inside{};
  std::vector<int> figures;  ///< The closed figures that cover it.
  std::string paint;         ///< That of the topmost one with any. An outline on a blank has none.
  bool onOpenStroke = false;

  std::map<int, double> beside;  ///< The faces that share sides of its outline, and the length of these.
  double outside = 0;            ///< The length of its outline that they leave.
  int holder = -1;               ///< The face in whose hole it lies, if it touches that.
};

struct Faces {
  std::vector<Face> faces;    ///< The largest first.
  std::vector<Point> strays;  ///< A point of each line that closes nothing.
};

/// The pieces of a stroke, and the painted shapes that it joins, make one face. `size` is the drawing's
/// diagonal.
Faces facesOf(const std::vector<Curve>& curves, const std::vector<Figure>& closed, double size);

/// With the lines, arcs and splines that their sides came from.
std::vector<DrawnRegion> curvedRegions(const std::vector<Face>& faces, const std::vector<Curve>& curves,
                                       double size);

double hullArea(const std::vector<Point>& points);

/// Tells which of many outlines enclose a point.
class Cover {
 public:
  struct Area {
    std::vector<Ring> rings;
    bool evenOdd = true;
  };

  explicit Cover(std::vector<Area> areas);
  /// In ascending order.
  std::vector<int> at(const Point& point) const;

 private:
  std::vector<Area> areas_;
  std::vector<std::pair<int, int>> rings_;
  BoxTree tree_;
};

}  // namespace savflow::reader
