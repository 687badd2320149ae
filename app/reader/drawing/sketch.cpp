#include "app/reader/drawing/sketch.hpp"

#include <algorithm>
#include <cmath>

#include "solver/base/errors.hpp"
#include "solver/base/text.hpp"
#include "solver/mesh/limits.hpp"
#include "solver/mesh/measures.hpp"

namespace savflow::reader {

Path Placement::operator()(Path path) const {
  const bool keepsCircles = std::abs(norm(x) - norm(y)) + std::abs(dot(x, y)) / norm(x) < 1e-6 * norm(x);
  for (Curve& curve : path) {
    for (Point& point : curve.points) point = (*this)(point);
    if (curve.kind == Curve::Kind::Arc && !keepsCircles) curve.kind = Curve::Kind::Spline;
  }
  return path;
}

Placement Placement::operator()(const Placement& inner) const {
  const Placement linear{x, y};
  return {linear(inner.x), linear(inner.y), (*this)(inner.origin)};
}

double Placement::scale() const {
  return std::sqrt(norm(cross(x, y)));
}

bool isClosed(const Path& path) {
  double whole = 0;
  for (const Curve& curve : path) whole += length(curve);
  return whole > 0 && norm(path.back().points.back() - path.front().points.front()) <= 1e-7 * whole;
}

void checkDrawingSize(std::size_t curves, std::size_t points) {
  if (curves > maxDrawingCurves || points > maxDrawingPoints)
    throw InputError("The drawing has more than " + std::to_string(maxDrawingCurves) + " curves, or than " +
                     std::to_string(maxDrawingPoints / 720) +
                     " circles. Save only the outlines that are needed.");
}

void thinOut(std::vector<Figure>& figures) {
  constexpr std::size_t many = 2'000'000, stride = 10;
  std::vector<Point> starts;
  std::size_t count = 0;
  for (const Figure& figure : figures)
    for (const Path& path : figure.paths)
      for (const Curve& curve : path) {
        starts.push_back(figure.placement(curve.points[0]));
        count += curve.points.size();
      }
  const double small = count > many ? bounds(starts).diagonal() / 30 : 0;
  for (Figure& figure : figures)
    for (Path& path : figure.paths)
      for (Curve& curve : path) {
        const std::size_t last = curve.points.size() - 1, steps = last / stride;
        if (steps < 4 || length(curve) * figure.placement.scale() >= small) continue;
        std::vector<Point> kept;
        for (std::size_t k = 0; k <= steps; ++k) kept.push_back(curve.points[k * last / steps]);
        curve.points = std::move(kept);
      }
}

void Sketch::add(Curve curve) {
  if (!std::ranges::all_of(curve.points, [](const Point& point) { return norm(point) < 1e30; }))
    throw InputError("A coordinate is not a number, or is beyond 1e30. Export the drawing again.");
  curve.points.erase(std::unique(curve.points.begin(), curve.points.end()), curve.points.end());
  if (curve.points.size() < 2) return;
  points_ += curve.points.size();
  curves.push_back(std::move(curve));
  checkDrawingSize(curves.size(), points_);
}

void Sketch::add(Figure figure) {
  std::vector<Path> loops;
  for (Path& path : std::exchange(figure.paths, {})) {
    if (path.empty()) continue;
    path = figure.placement(std::move(path));
    // What is painted is closed, whether it says so or not.
    if (!figure.paint.empty() && !isClosed(path))
      path.push_back({Curve::Kind::Line, {path.back().points.back(), path.front().points.front()}});
    for (const Curve& curve : path) add(Curve{curve.kind, curve.points, figure.layer});
    if (isClosed(path)) loops.push_back(std::move(path));
  }
  figure.placement = {};
  if (!figure.paint.empty())
    closed.emplace_back(std::move(figure)).paths = std::move(loops);
  else
    for (Path& loop : loops) closed.emplace_back(figure).paths = {std::move(loop)};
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

}  // namespace savflow::reader
