#pragma once

#include <map>
#include <optional>
#include <set>

#include "solver/shapes/flat_drawing.hpp"

// A flat drawing on its way from a file to its regions. Each step throws InputError.
namespace savflow::reader {

/// An affine map of the plane.
struct Placement {
  Point x{1, 0, 0}, y{0, 1, 0}, origin{};

  Point operator()(const Point& point) const { return origin + point[0] * x + point[1] * y; }
  Path operator()(Path path) const;
  /// This map after the other.
  Placement operator()(const Placement& inner) const;
  /// By which it stretches lengths, in the mean.
  double scale() const;
};

/// What draws a line of some width.
struct Pen {
  enum class Cap { Butt, Round, Square };
  enum class Join { Mitre, Round, Bevel };

  double width = 0;                           ///< The largest.
  std::vector<std::array<double, 2>> tapers;  ///< At both ends of each curve, if the width varies.
  Cap cap = Cap::Butt;
  Join join = Join::Mitre;
  double mitreLimit = 4;
  /// What the width says: SVG's default says little, and in DXF a width is part of the shape.
  enum class Means { Nothing, Little, Either, Shape } means = Means::Either;
};

/// One thing that the file draws.
struct Figure {
  /// A stroke is the area that a pen covers, along a closed path or an open one.
  enum class Kind { Shape, ClosedStroke, OpenStroke };

  std::vector<Path> paths;
  Placement placement;  ///< From the coordinates of the paths and the pen to the drawing's.
  std::string layer;
  std::string paint;  ///< Any word for the colour of its inside, or empty for a bare line.
  bool evenOdd = false;
  std::optional<Pen> pen;  ///< Only of a bare line.
  Kind kind = Kind::Shape;
};

/// The paint of a page, and of what rubs out.
inline const std::string blankPaint = "blank";

struct Sketch {
  std::vector<Curve> curves;      ///< Named by their layers.
  std::vector<Figure> closed;     ///< What has an inside, from the bottom up, in the drawing's coordinates.
  std::set<std::string> unnamed;  ///< Layers that their program has named, as "Layer 1".
  double metres = 0;
  double rounding = 0;  ///< Of the coordinates, relative to the largest.
  std::vector<std::string> warnings;

  void add(Curve curve);
  /// Without its pen.
  void add(Figure figure);
  /// Adds a warning such as "Left out, since they bound nothing: 3 TEXT, 1 HATCH."
  void noteLeftOut(const std::string& why, const std::map<std::string, int>& counts);

 private:
  std::size_t points_ = 0;
};

bool isClosed(const Path& path);
/// Throws beyond the limits.
void checkDrawingSize(std::size_t curves, std::size_t points);

Sketch readDxf(const std::string& text);
Sketch readSvg(const std::string& text);
/// A mask may have ten thousand round pillars. Where there are that many points, small curves keep a tenth of
/// theirs.
void thinOut(std::vector<Figure>& figures);
/// A line becomes the area that its pen covers where it is meant as a channel, and else stays a line.
void addFigures(std::vector<Figure> figures, Sketch& sketch);
/// Closed paths that together cover what the pen does.
std::vector<Path> strokePieces(const Path& path, const Pen& pen);
/// Moves each loose end onto a near end or curve.
void closeGaps(Sketch& sketch);
FlatDrawing findRegions(Sketch sketch);

}  // namespace savflow::reader
