#include "app/reader/drawing/dxf_curves.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "solver/base/errors.hpp"

namespace savflow::reader {
namespace {

using std::numbers::pi;

/// By de Boor's recursion, within the span that starts at knots[span].
Point deBoor(const DxfSpline& spline, int span, double t) {
  const int degree = spline.degree;
  const std::vector<double>& knots = spline.knots;
  std::vector<Point> d(spline.controls.begin() + span - degree, spline.controls.begin() + span + 1);
  for (int level = 1; level <= degree; ++level)
    for (int j = degree; j >= level; --j) {
      const double low = knots[span - degree + j], share = (t - low) / (knots[span + 1 + j - level] - low);
      d[j] = (1 - share) * d[j - 1] + share * d[j];
    }
  return {d[degree][0] / d[degree][2], d[degree][1] / d[degree][2], 0};
}

Path nurbsPath(const DxfSpline& spline) {
  if (spline.degree < 1 || spline.degree > 11 ||
      std::ssize(spline.knots) != std::ssize(spline.controls) + spline.degree + 1 ||
      !std::ranges::is_sorted(spline.knots))
    throw InputError(
        "A spline's knots do not suit its points. Export the drawing again, or with its splines as "
        "polylines.");
  const int steps = spline.degree == 1 ? 1 : spline.controls.size() > 200 ? 6 : 32;
  Path path;
  for (int span = spline.degree; span < std::ssize(spline.controls); ++span) {
    if (spline.knots[span] == spline.knots[span + 1]) continue;
    Curve& curve = path.emplace_back(Curve{steps == 1 ? Curve::Kind::Line : Curve::Kind::Spline});
    for (int k = 0; k <= steps; ++k)
      curve.points.push_back(
          deBoor(spline, span, std::lerp(spline.knots[span], spline.knots[span + 1], 1.0 * k / steps)));
  }
  return path;
}

}  // namespace

Curve dxfArc(const Point& center, double radius, double from, double to) {
  if (!std::isfinite(to - from))
    throw InputError("An arc's angle is not a number. Export the drawing again.");
  const double turn = std::fmod(std::fmod(to - from, 360) + 360, 360);
  return arc(center, radius, std::fmod(from, 360) * pi / 180, (turn < 1e-9 ? 360 : turn) * pi / 180);
}

Curve dxfEllipse(const Point& center, const Point& major, double ratio, double from, double to) {
  const Point minor = ratio * Point{-major[1], major[0], 0};
  double turn = std::fmod(std::fmod(to - from, 2 * pi) + 2 * pi, 2 * pi);
  if (!(turn > 1e-5 && turn < 2 * pi - 1e-5)) turn = 2 * pi;
  Curve curve{Curve::Kind::Spline};
  const int steps = static_cast<int>(turn * 60) + 4;
  for (int k = 0; k <= steps; ++k)
    curve.points.push_back(center + std::cos(from + turn * k / steps) * major +
                           std::sin(from + turn * k / steps) * minor);
  return curve;
}

Path dxfPolyline(const std::vector<DxfVertex>& vertices, bool closed) {
  Path path;
  for (std::size_t k = 0; k + (closed ? 0 : 1) < vertices.size(); ++k)
    path.push_back(arcBetween(vertices[k].at, vertices[(k + 1) % vertices.size()].at,
                              std::isfinite(vertices[k].bulge) ? 4 * std::atan(vertices[k].bulge) : 0));
  return path;
}

Path dxfSpline(DxfSpline spline) {
  if (!spline.controls.empty()) return nurbsPath(spline);
  std::vector<Point>& through = spline.through;
  through.erase(std::unique(through.begin(), through.end()), through.end());
  if (spline.closed && through.size() > 3 && through.front() == through.back()) through.pop_back();
  if (through.size() < 2) return {};
  return splineThrough(through, spline.closed, std::vector<bool>(through.size()), spline.tangents);
}

}  // namespace savflow::reader
