#include <cmath>
#include <numbers>

#include "app/reader/drawing/curve_index.hpp"
#include "app/reader/drawing/faces.hpp"

namespace savflow::reader {
namespace {

/// Turns the corners of a polygon back into the lines, arcs and splines that they came from.
class CurveFinder {
 public:
  CurveFinder(const std::vector<Curve>& curves, const std::vector<Face>& faces, double size)
      : curves_(curves), size_(size), index_(curves) {
    for (const Curve& curve : curves) lengths_.push_back(length(curve));
    std::map<Point, std::pair<Point, Point>> between;
    for (const Face& face : faces)
      for (const Ring& ring : face.rings)
        for (std::size_t k = 0; k < ring.size(); ++k) {
          const std::pair<Point, Point> own =
              std::minmax(ring[(k + 1) % ring.size()], ring[(k + ring.size() - 1) % ring.size()]);
          if (between.try_emplace(ring[k], own).first->second != own) junctions_.insert(ring[k]);
        }
  }

  // Each choice is the same from either side, so that neighbouring regions get the same curves.
  Path pathOf(const Ring& ring) const {
    const int count = static_cast<int>(ring.size());
    const auto at = [&](int k) { return (k + count) % count; };
    const auto side = [&](int k) { return ring[at(k + 1)] - ring[at(k)]; };
    const auto turn = [&](int k) { return std::abs(turnBetween(side(k - 1), side(k))); };
    std::vector<int> source(count);
    for (int k = 0; k < count; ++k) source[k] = sourceOf(ring[k] + 0.5 * side(k));
    const auto kind = [&](int k) { return curves_[source[at(k)]].kind; };
    // Many short lines that turn gently and evenly are a curve that some program has flattened.
    const auto flows = [&](int k) {
      const double in = norm(side(k - 1)), out = norm(side(k));
      const bool even =
          kind(k) == Curve::Kind::Spline ||
          (in < 0.05 * size_ && turn(k) <= 3 * std::min(turn(k - 1), turn(k + 1)) + 0.01 && turn(k) > 1e-6);
      return kind(k - 1) == kind(k) && kind(k) != Curve::Kind::Arc && turn(k) < 0.18 &&
             std::max(in, out) < 3 * std::min(in, out) && even;
    };
    std::vector<int> breaks;
    for (int k = 0; k < count; ++k) {
      const Curve &before = curves_[source[at(k - 1)]], &after = curves_[source[k]];
      const bool straight =
          before.kind == Curve::Kind::Line && after.kind == Curve::Kind::Line && turn(k) < 1e-6;
      if (junctions_.contains(ring[k]) || before.name != after.name ||
          !(straight || flows(k) || (&before == &after && turn(k) < 0.5 && after.kind != Curve::Kind::Line)))
        breaks.push_back(k);
    }
    if (breaks.empty()) breaks = {0};
    breaks.push_back(breaks[0] + count);
    Path path;
    for (std::size_t run = 0; run + 1 < breaks.size(); ++run) {
      Curve curve{kind(breaks[run]), {}, curves_[source[at(breaks[run])]].name};
      for (int k = breaks[run]; k <= breaks[run + 1]; ++k) curve.points.push_back(ring[at(k)]);
      const bool backwards = std::pair(curve.points.back(), curve.points[curve.points.size() - 2]) <
                             std::pair(curve.points[0], curve.points[1]);
      if (backwards) std::ranges::reverse(curve.points);
      Path pieces = backwards ? reversed(piecesOf(curve)) : piecesOf(curve);
      for (Curve& piece : pieces) path.push_back(std::move(piece));
    }
    return path;
  }

 private:
  // Of two that lie on each other, the shorter says more, as an inlet does on top of a side.
  int sourceOf(const Point& point) const {
    std::pair best{HUGE_VAL, HUGE_VAL};
    int found = 0;
    // Most sides lie on their curve, and a narrow search is far quicker.
    for (double reach : {1e-8 * size_, HUGE_VAL})
      if (best.first == HUGE_VAL)
        index_.search(point, reach, [&](const CurveIndex::Hit& hit) {
          const std::pair own{std::max(hit.distance, 1e-8 * size_), lengths_[hit.curve]};
          if (std::pair(own, hit.curve) >= std::pair(best, found)) return;
          best = own;
          found = hit.curve;
          reach = own.first;
        });
    return found;
  }

  // No piece turns by much more than a right angle, so that each has a centroid of its own, and an arc a
  // clear side.
  Path piecesOf(Curve curve) const {
    std::vector<Point>& points = curve.points;
    if (std::ranges::all_of(points, [&](const Point& point) {
          return distanceToSegment(point, points.front(), points.back()) < 1e-8 * size_;
        }))
      return {{Curve::Kind::Line, {points.front(), points.back()}, curve.name}};
    Path pieces;
    if (curve.kind == Curve::Kind::Line && points.size() < 7) {
      for (std::size_t k = 1; k < points.size(); ++k)
        pieces.push_back({curve.kind, {points[k - 1], points[k]}, curve.name});
      return pieces;
    }
    if (curve.kind == Curve::Kind::Line) curve.kind = Curve::Kind::Spline;
    // A crossing or a landing may lie a hair from one of the curve's own points, which a spline would mind.
    for (std::size_t k = points.size() - 2; k >= 1; --k) {
      const double before = norm(points[k] - points[k - 1]), after = norm(points[k + 1] - points[k]);
      if (points.size() > 3 && std::min(before, after) < 0.15 * std::max(before, after))
        points.erase(points.begin() + k);
    }
    std::vector<double> turned(points.size());
    for (std::size_t k = 1; k + 1 < points.size(); ++k)
      turned[k + 1] = turned[k] + std::abs(turnBetween(points[k] - points[k - 1], points[k + 1] - points[k]));
    const double share = turned.back() / std::max(1.0, std::ceil(turned.back() / (0.52 * std::numbers::pi)));
    std::size_t first = 0;
    for (std::size_t k = 2; k < points.size(); ++k)
      if (k + 1 == points.size() || (k >= first + 2 && k + 2 < points.size() &&
                                     turned[k] >= share * static_cast<double>(pieces.size() + 1))) {
        pieces.push_back({curve.kind, {points.begin() + first, points.begin() + k + 1}, curve.name});
        first = k;
      }
    return pieces;
  }

  const std::vector<Curve>& curves_;
  double size_;
  std::vector<double> lengths_;
  CurveIndex index_;
  std::set<Point> junctions_;
};

}  // namespace

std::vector<DrawnRegion> curvedRegions(const std::vector<Face>& faces, const std::vector<Curve>& curves,
                                       double size) {
  const CurveFinder finder(curves, faces, size);
  std::vector<DrawnRegion> regions;
  for (const Face& face : faces) {
    DrawnRegion& region = regions.emplace_back();
    for (const Ring& ring : face.rings) region.loops.push_back(finder.pathOf(ring));
    std::sort(region.loops.begin() + 1, region.loops.end(),
              [](const Path& a, const Path& b) { return a[0].points[0] < b[0].points[0]; });
  }
  return regions;
}

}  // namespace savflow::reader
