// The area that a pen covers. A polygon library's buffer would flatten the arcs, and cannot taper.
#include <cmath>
#include <numbers>

#include "app/reader/drawing/sketch.hpp"

namespace savflow::reader {
namespace {

Point leftOf(const Point& direction) {
  return {-direction[1], direction[0], 0};
}

/// Exact on a circle, however its points are spaced.
std::vector<Point> tangentsOf(const std::vector<Point>& points) {
  const std::size_t last = points.size() - 1;
  std::vector<Point> tangents(points.size(), unit(points[1] - points[0]));
  for (std::size_t k = 1; k < last; ++k)
    tangents[k] = unit(norm(points[k + 1] - points[k]) * unit(points[k] - points[k - 1]) +
                       norm(points[k] - points[k - 1]) * unit(points[k + 1] - points[k]));
  const auto mirrored = [](const Point& tangent, const Point& chord) {
    return 2 * dot(tangent, chord) * chord - tangent;
  };
  tangents[last] = mirrored(tangents[last - 1], unit(points[last] - points[last - 1]));
  tangents[0] = mirrored(tangents[1], unit(points[1] - points[0]));
  return tangents;
}

/// What the pen covers along one curve.
struct Band {
  struct End {
    Point at, tangent;
    double half;
  };

  Band(const Curve& curve, const std::array<double, 2>& widths) : left{curve.kind}, right{curve.kind} {
    const std::vector<Point>& points = curve.points;
    const std::vector<Point> tangents = tangentsOf(points);
    const double whole = length(curve);
    double done = 0;
    for (std::size_t k = 0; k < points.size(); ++k) {
      done += k == 0 ? 0 : norm(points[k] - points[k - 1]);
      const Point offset = std::lerp(widths[0], widths[1], done / whole) / 2 * leftOf(tangents[k]);
      left.points.push_back(points[k] + offset);
      right.points.push_back(points[k] - offset);
    }
    if (widths[0] != widths[1] && curve.kind == Curve::Kind::Arc)
      left.kind = right.kind = Curve::Kind::Spline;
    start = {points.front(), tangents.front(), widths[0] / 2};
    end = {points.back(), tangents.back(), widths[1] / 2};
  }

  Curve left, right;
  End start{}, end{};
};

/// The points that it overtakes are dropped.
void moveEnd(Curve& curve, bool last, const Point& to) {
  std::vector<Point>& points = curve.points;
  if (!last) std::ranges::reverse(points);
  const Point from = points.back();
  for (points.pop_back(); points.size() > 2 && norm(points.back() - from) < 2 * norm(to - from);)
    points.pop_back();
  points.push_back(to);
  if (!last) std::ranges::reverse(points);
  if (curve.kind == Curve::Kind::Arc && norm(to - from) > 1e-3 * length(curve))
    curve.kind = Curve::Kind::Spline;
}

Path polygon(const std::vector<Point>& corners) {
  Path path;
  for (std::size_t k = 0; k < corners.size(); ++k)
    path.push_back({Curve::Kind::Line, {corners[k], corners[(k + 1) % corners.size()]}});
  return path;
}

/// Returns the piece that fills the outside of the corner. At a gentle one the bands meet instead.
Path joinBands(Band& in, Band& out, const Pen& pen) {
  constexpr double gentle = 0.2;  // Radians. A mitre then reaches 0.5 % further than a round join.
  const double turn = turnBetween(in.end.tangent, out.start.tangent);
  const Point at = in.end.at,
              mitre = in.end.half * (leftOf(in.end.tangent) - std::tan(turn / 2) * in.end.tangent);
  const bool even = in.end.half == out.start.half;
  if (even && std::abs(turn) < gentle) {
    for (const auto& [band, last] : {std::pair{&in, true}, {&out, false}}) {
      moveEnd(band->left, last, at + mitre);
      moveEnd(band->right, last, at - mitre);
    }
    return {};
  }
  const Point a = (turn > 0 ? in.right : in.left).points.back(),
              b = (turn > 0 ? out.right : out.left).points.front();
  if (even && pen.join == Pen::Join::Round)
    return {{Curve::Kind::Line, {at, a}}, arcBetween(a, b, turn), {Curve::Kind::Line, {b, at}}};
  if (even && pen.join == Pen::Join::Mitre && norm(mitre) <= pen.mitreLimit * in.end.half)
    return polygon({at, a, turn > 0 ? at - mitre : at + mitre, b});
  return polygon({at, a, b});
}

/// From the right of the line to its left, looking outwards.
Path capBetween(const Point& right, const Point& left, Pen::Cap cap) {
  const Point beyond = 0.5 * leftOf(right - left);
  if (cap == Pen::Cap::Square) return polygon({right, right + beyond, left + beyond, left});
  if (cap == Pen::Cap::Butt) return {};
  return {arcBetween(right, left, std::numbers::pi), {Curve::Kind::Line, {left, right}}};
}

}  // namespace

std::vector<Path> strokePieces(const Path& path, const Pen& pen) {
  std::vector<Band> bands;
  for (std::size_t k = 0; k < path.size(); ++k) {
    Curve curve = path[k];
    curve.points.erase(std::unique(curve.points.begin(), curve.points.end()), curve.points.end());
    if (length(curve) > 1e-4 * pen.width)
      bands.emplace_back(curve, pen.tapers.empty() ? std::array{pen.width, pen.width} : pen.tapers[k]);
  }
  std::vector<Path> pieces;
  const bool closed = isClosed(path);
  for (std::size_t k = closed ? 0 : 1; k < bands.size(); ++k)
    pieces.push_back(joinBands(bands[(k + bands.size() - 1) % bands.size()], bands[k], pen));
  if (!closed && !bands.empty()) {
    pieces.push_back(capBetween(bands.back().right.points.back(), bands.back().left.points.back(), pen.cap));
    pieces.push_back(
        capBetween(bands.front().left.points.front(), bands.front().right.points.front(), pen.cap));
  }
  for (const Band& band : bands)
    pieces.push_back({band.right,
                      {Curve::Kind::Line, {band.right.points.back(), band.left.points.back()}},
                      reversed({band.left})[0],
                      {Curve::Kind::Line, {band.left.points.front(), band.right.points.front()}}});
  std::erase_if(pieces, [](const Path& piece) { return piece.empty(); });
  return pieces;
}

}  // namespace savflow::reader
