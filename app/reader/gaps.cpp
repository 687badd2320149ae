#include "app/reader/readers.hpp"
#include "solver/base/text.hpp"
#include "solver/mesh/box_tree.hpp"
#include "solver/mesh/limits.hpp"
#include "solver/mesh/polyline.hpp"

#include <cmath>
#include <set>

namespace savflow::reader {
namespace {

struct End {
  int curve;
  bool last;
};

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
    const Point heading = pointOf(end) - points[end.last ? points.size() - 2 : 1];
    return 1 / norm(heading) * heading;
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
    std::vector<std::pair<int, int>> segments;
    std::vector<Bounds> boxes;
    for (int curve = 0; curve < std::ssize(curves_); ++curve)
      for (int k = 1; k < std::ssize(curves_[curve].points); ++k) {
        segments.emplace_back(curve, k);
        boxes.push_back(bounds(std::span(curves_[curve].points).subspan(k - 1, 2)));
      }
    const BoxTree tree(std::move(boxes));
    std::map<std::pair<int, int>, std::vector<Point>, std::greater<>> landings;
    for (int k = 0; k < std::ssize(ends_); ++k) {
      if (joined_[k]) continue;
      const Point from = pointOf(ends_[k]);
      double reach = reachOf(ends_[k], tolerance);
      std::optional<std::pair<int, Point>> best;
      tree.search(from, reach, [&](int segment) {
        const auto [curve, at] = segments[segment];
        const Point foot = nearestOnSegment(from, curves_[curve].points[at - 1], curves_[curve].points[at]);
        if (curve == ends_[k].curve || norm(foot - from) > reach) return;
        reach = norm(foot - from);
        best = {segment, foot};
      });
      if (!best) continue;
      move(ends_[k], best->second);
      landings[segments[best->first]].push_back(best->second);
      carries_.insert(segments[best->first].first);
      joined_[k] = true;
    }
    for (auto& [segment, feet] : landings) {
      std::vector<Point>& points = curves_[segment.first].points;
      std::ranges::sort(feet, {},
                        [from = points[segment.second - 1]](const Point& foot) { return norm(foot - from); });
      points.insert(points.begin() + segment.second, feet.begin(), feet.end());
    }
    for (const int curve : carries_)
      curves_[curve].points.erase(std::unique(curves_[curve].points.begin(), curves_[curve].points.end()),
                                  curves_[curve].points.end());
  }

  std::vector<Curve>& curves_;
  std::vector<End> ends_;
  std::vector<bool> joined_;
  std::set<int> carries_;  // The curves on which an end has landed, and which have to stay.
  double size_;
};

}  // namespace

void Sketch::add(Curve curve) {
  if (!std::ranges::all_of(curve.points, [](const Point& point) { return norm(point) < 1e30; }))
    throw InputError("A coordinate is not a number, or is beyond 1e30. Export the drawing again.");
  curve.points.erase(std::unique(curve.points.begin(), curve.points.end()), curve.points.end());
  if (curve.points.size() < 2) return;
  points_ += curve.points.size();
  curves.push_back(std::move(curve));
  if (curves.size() > maxDrawingCurves || points_ > maxDrawingPoints)
    throw InputError("The drawing has more than " + std::to_string(maxDrawingCurves) + " curves, or than " +
                     std::to_string(maxDrawingPoints / 720) +
                     " circles. Save only the outlines that are needed.");
}

void Sketch::noteLeftOut(const std::string& why, const std::map<std::string, int>& counts) {
  if (!counts.empty())
    warnings.push_back(
        "Left out, since " + why + ": " +
        joined(counts, ", ",
               [](const auto& entry) { return std::to_string(entry.second) + ' ' + entry.first; })
            .substr(0, 400) +
        '.');
}

void closeGaps(Sketch& sketch) {
  // A curve that was drawn twice would hide its loose ends.
  std::map<std::string, int> perLayer;
  for (const Curve& curve : sketch.curves) ++perLayer[curve.name];
  // The rarer layer says more, as "inlet" does on top of "outline".
  std::ranges::stable_sort(sketch.curves, {}, [&](const Curve& curve) { return perLayer[curve.name]; });
  std::set<std::vector<Point>> seen;
  std::erase_if(sketch.curves, [&](const Curve& curve) {
    return !seen.insert(std::min(curve.points, std::vector(curve.points.rbegin(), curve.points.rend())))
                .second;
  });
  GapCloser closer(sketch.curves);
  closer.run();
  if (closer.gaps > 0)
    sketch.warnings.push_back(
        (closer.gaps == 1 ? "A gap of " : std::to_string(closer.gaps) + " gaps of up to ") +
        roundedText(closer.widest, 2) + (closer.gaps == 1 ? " was" : " were") + " closed.");
}

}  // namespace savflow::reader
