#pragma once

#include "solver/mesh/box_tree.hpp"
#include "solver/mesh/curves.hpp"
#include "solver/mesh/polyline.hpp"

namespace savflow::reader {

/// Finds the curves near a point. They must outlive it, and keep their numbers of points.
class CurveIndex {
 public:
  struct Hit {
    int curve, segment;  ///< The segment ends at the point of that index.
    Point foot;
    double distance;
  };

  explicit CurveIndex(const std::vector<Curve>& curves) : curves_(curves) {
    std::vector<Bounds> boxes;
    for (int curve = 0; curve < std::ssize(curves); ++curve)
      for (int first = 0; first + 1 < std::ssize(curves[curve].points); first += segmentsPerBox) {
        runs_.emplace_back(curve, first);
        boxes.push_back(bounds(pointsOfRun(runs_.back())));
      }
    tree_ = BoxTree(std::move(boxes));
  }

  /// Calls visit(hit) for each segment within `reach`, which it may lower.
  template <class Visit>
  void search(const Point& point, const double& reach, Visit visit) const {
    tree_.search(point, reach, [&](int run) {
      const std::span<const Point> points = pointsOfRun(runs_[run]);
      for (int k = 1; k < std::ssize(points); ++k)
        if (const Point foot = nearestOnSegment(point, points[k - 1], points[k]); norm(foot - point) <= reach)
          visit(Hit{runs_[run].first, runs_[run].second + k, foot, norm(foot - point)});
    });
  }

  /// Whether a curve whose index `counts` passes within `reach`.
  template <class Counts>
  bool touches(const Point& point, double reach, Counts counts) const {
    search(point, reach, [&](const Hit& hit) { reach = counts(hit.curve) ? -1 : reach; });
    return reach < 0;
  }

 private:
  static constexpr int segmentsPerBox = 8;

  std::span<const Point> pointsOfRun(const std::pair<int, int>& run) const {
    const auto rest = std::span(curves_[run.first].points).subspan(run.second);
    return rest.first(std::min<std::size_t>(rest.size(), segmentsPerBox + 1));
  }

  const std::vector<Curve>& curves_;
  std::vector<std::pair<int, int>> runs_;
  BoxTree tree_;
};

}  // namespace savflow::reader
