#include <cmath>

#include "app/reader/drawing/curve_index.hpp"
#include "app/reader/drawing/sketch.hpp"
#include "solver/base/text.hpp"

namespace savflow::reader {
namespace {

struct End {
  int curve;
  bool last;
};

/// Points to put into curves, by the curve and the segment.
using Landings = std::map<std::pair<int, int>, std::vector<Point>, std::greater<>>;

void insertLandings(std::vector<Curve>& curves, Landings& landings) {
  for (auto& [segment, feet] : landings) {
    std::vector<Point>& points = curves[segment.first].points;
    std::ranges::sort(feet, {},
                      [from = points[segment.second - 1]](const Point& foot) { return norm(foot - from); });
    points.insert(points.begin() + segment.second, feet.begin(), feet.end());
  }
  for (Curve& curve : curves)
    curve.points.erase(std::unique(curve.points.begin(), curve.points.end()), curve.points.end());
}

/// Coordinates that were equal in the file, or round, are so again. The regions' order depends on it.
void undoRounding(std::vector<Point>& points, Sketch& sketch, double reach) {
  const double largest = std::max(norm(bounds(points).min), norm(bounds(points).max)),
               error = std::min(sketch.rounding * largest, reach),
               digits = std::pow(10.0, 5 - std::ceil(std::log10(largest)));
  if (sketch.rounding * largest > 100 * reach)
    sketch.warnings.push_back("The drawing lies far from its origin, and may be out by " +
                              roundedText(sketch.rounding * largest, 1) +
                              ", since its lengths are read with 7 digits. Move it to the origin.");
  for (const int axis : {0, 1}) {
    std::vector<double*> values;
    values.reserve(points.size());
    for (Point& point : points) values.push_back(&point[axis]);
    std::ranges::sort(values, {}, [](const double* value) { return *value; });
    double common = -HUGE_VAL;
    for (double* value : values) {
      const double round = std::round(*value * digits) / digits + 0.0;
      if (*value - common > error) common = std::abs(round - *value) < error ? round : *value;
      *value = common;
    }
  }
}

/// Ends that only rounding has parted become one point. Returns the points that are left.
std::vector<Point> weldEnds(Sketch& sketch, double reach) {
  std::vector<Point*> ends;
  std::vector<Point> places, welded;
  for (Curve& curve : sketch.curves)
    for (Point* end : {&curve.points.front(), &curve.points.back()}) {
      ends.push_back(end);
      places.push_back(*end);
    }
  if (sketch.rounding > 0) undoRounding(places, sketch, reach);
  const BoxTree tree = pointTree(places);
  for (std::size_t k = 0; k < ends.size(); ++k) {
    if (ends[k] == nullptr) continue;
    const Point& at = welded.emplace_back(places[k]);
    tree.search(places[k], reach, [&](int other) {
      if (Point* end = std::exchange(ends[other], nullptr)) *end = at;
    });
  }
  std::erase_if(sketch.curves, [&](const Curve& curve) {
    return length(curve) < 3 * reach && curve.points.front() == curve.points.back();
  });
  return welded;
}

/// A curve that was drawn twice would hide its loose ends. The rarer layer says more, as "inlet" does on top
/// of "outline", so it gives its shape and comes first.
void mergeTwins(std::vector<Curve>& curves, double reach) {
  std::map<std::string, int> perLayer;
  for (const Curve& curve : curves) ++perLayer[curve.name];
  std::ranges::stable_sort(curves, {}, [&](const Curve& curve) { return perLayer[curve.name]; });
  std::map<std::pair<Point, Point>, std::vector<const Curve*>> between;
  for (Curve& curve : curves) {
    std::vector<const Curve*>& others = between[std::minmax(curve.points.front(), curve.points.back())];
    const double tolerance = reach + 1e-6 * length(curve);
    const auto twin = std::ranges::find_if(others, [&](const Curve* other) {
      return norm(centroid(*other) - centroid(curve)) + std::abs(length(*other) - length(curve)) < tolerance;
    });
    if (twin == others.end())
      others.push_back(&curve);
    else
      curve.points = (*twin)->points;
  }
}

/// So that pieces which touch along a side leave no crack.
void weldToSides(std::vector<Curve>& curves, const std::vector<Point>& corners, double reach) {
  const CurveIndex index(curves);
  Landings landings;
  for (const Point& corner : corners) {
    std::map<int, CurveIndex::Hit> nearest;
    // A corner on a circle misses its chords by more.
    index.search(corner, 6 * reach, [&](const CurveIndex::Hit& hit) {
      if (hit.distance > reach && curves[hit.curve].kind != Curve::Kind::Arc) return;
      if (CurveIndex::Hit& best = nearest.try_emplace(hit.curve, hit).first->second;
          hit.distance < best.distance)
        best = hit;
    });
    for (const auto& [curve, hit] : nearest) {
      std::vector<Point>& points = curves[curve].points;
      const int vertex =
          hit.segment - (norm(points[hit.segment - 1] - corner) < norm(points[hit.segment] - corner) ? 1 : 0);
      if (norm(points[vertex] - corner) > 2 * std::max(reach, hit.distance))
        landings[{curve, hit.segment}].push_back(corner);
      else if (vertex > 0 && vertex + 1 < std::ssize(points))
        points[vertex] = corner;
    }
  }
  insertLandings(curves, landings);
}

class GapCloser {
 public:
  explicit GapCloser(std::vector<Curve>& curves) : curves_(curves), size_(diagonalOf(curves)) {
    for (int k = 0; k < std::ssize(curves); ++k) ends_.insert(ends_.end(), {{k, false}, {k, true}});
    joined_.resize(ends_.size());
  }

  void run() {
    joinEnds(1e-7 * size_, true);
    landOnCurves(1e-6 * size_);
    for (const double share : {1e-5, 1e-4, 2e-3}) {
      joinEnds(share * size_, false);
      landOnCurves(share * size_);
    }
  }

  int gaps = 0;
  double widest = 0;

 private:
  Point& pointOf(const End& end) {
    return end.last ? curves_[end.curve].points.back() : curves_[end.curve].points.front();
  }

  Point headingOf(const End& end) {
    const std::vector<Point>& points = curves_[end.curve].points;
    return unit(pointOf(end) - points[end.last ? points.size() - 2 : 1]);
  }

  double reachOf(const End& end, double tolerance) const {
    return std::min(tolerance, 0.3 * length(curves_[end.curve]));
  }

  void note(double gap) {
    if (gap <= 1e-6 * size_) return;
    ++gaps;
    widest = std::max(widest, gap);
  }

  // The rest of the curve follows a little, so that it stays smooth.
  void move(const End& end, const Point& to) {
    std::vector<Point>& points = curves_[end.curve].points;
    const Point shift = to - pointOf(end);
    note(norm(shift));
    const auto last = static_cast<double>(points.size() - 1);
    for (std::size_t k = 1;
         k + 1 < points.size() && norm(shift) > 1e-7 * size_ && !carries_.contains(end.curve); ++k)
      points[k] =
          points[k] + (end.last ? static_cast<double>(k) : last - static_cast<double>(k)) / last * shift;
    pointOf(end) = to;
  }

  void joinEnds(double tolerance, bool all) {
    std::vector<Point> places;
    places.reserve(ends_.size());
    for (const End& end : ends_) places.push_back(pointOf(end));
    const BoxTree tree = pointTree(places);
    for (int k = 0; k < std::ssize(ends_); ++k) {
      if (joined_[k]) continue;
      double reach = reachOf(ends_[k], tolerance);
      int nearest = -1;
      tree.search(pointOf(ends_[k]), reach, [&](int other) {
        if (other == k) return;
        nearest = other;
        reach = norm(places[other] - places[k]);
      });
      if (nearest < 0) continue;
      const Point from = pointOf(ends_[k]), to = pointOf(ends_[nearest]);
      // Two ends side by side are the mouth of a narrow channel, which a line closes.
      if (!all && !joined_[nearest] && dot(headingOf(ends_[k]), headingOf(ends_[nearest])) > 0.95 &&
          std::abs(dot(to - from, headingOf(ends_[k]))) < 0.5 * norm(to - from)) {
        note(norm(to - from));
        curves_.push_back({Curve::Kind::Line, {from, to}, curves_[ends_[k].curve].name});
      } else {
        move(ends_[k], to);
      }
      joined_[k] = joined_[nearest] = true;
    }
  }

  // A loose end that stops short of a curve, or just beyond it, becomes a point of that curve.
  void landOnCurves(double tolerance) {
    if (std::ranges::count(joined_, false) == 0) return;
    const CurveIndex index(curves_);
    Landings landings;
    for (int k = 0; k < std::ssize(ends_); ++k) {
      if (joined_[k]) continue;
      const Point from = pointOf(ends_[k]);
      double reach = reachOf(ends_[k], tolerance);
      std::optional<CurveIndex::Hit> best;
      index.search(from, reach, [&](const CurveIndex::Hit& hit) {
        if (hit.curve == ends_[k].curve) return;
        reach = hit.distance;
        best = hit;
      });
      if (!best) continue;
      move(ends_[k], best->foot);
      landings[{best->curve, best->segment}].push_back(best->foot);
      carries_.insert(best->curve);
      joined_[k] = true;
    }
    insertLandings(curves_, landings);
  }

  std::vector<Curve>& curves_;
  std::vector<End> ends_;
  std::vector<bool> joined_;
  std::set<int> carries_;  // The curves on which an end has landed, and which have to stay.
  double size_;
};

}  // namespace

void closeGaps(Sketch& sketch) {
  if (sketch.curves.empty()) return;
  const double reach = 1e-6 * diagonalOf(sketch.curves);
  const std::vector<Point> corners = weldEnds(sketch, reach);
  mergeTwins(sketch.curves, reach);
  weldToSides(sketch.curves, corners, reach);
  // A twin has no ends of its own, but its layer needs it.
  std::vector<Curve> twins;
  std::set<std::vector<Point>> seen;
  std::erase_if(sketch.curves, [&](const Curve& curve) {
    const bool isTwin = !seen.insert(curve.points).second;
    if (isTwin) twins.push_back(curve);
    return isTwin;
  });
  GapCloser closer(sketch.curves);
  closer.run();
  // Those that a gap has changed would leave a film.
  seen.clear();
  for (std::size_t k = 0; !twins.empty() && k < sketch.curves.size(); ++k)
    seen.insert(sketch.curves[k].points);
  std::ranges::copy_if(twins, std::back_inserter(sketch.curves),
                       [&](const Curve& twin) { return seen.contains(twin.points); });
  if (closer.gaps > 0)
    sketch.warnings.push_back(
        (closer.gaps == 1 ? "A gap of " : std::to_string(closer.gaps) + " gaps of up to ") +
        roundedText(closer.widest, 2) + (closer.gaps == 1 ? " was" : " were") + " closed.");
}

}  // namespace savflow::reader
