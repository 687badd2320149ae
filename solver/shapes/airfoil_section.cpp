#include "solver/shapes/airfoil_section.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "solver/base/text.hpp"
#include "solver/formats/input_file.hpp"
#include "solver/formats/readers.hpp"
#include "solver/mesh/measures.hpp"

namespace savflow {
namespace {

using std::numbers::pi;

// With the thickness law's last coefficient at -0.1036, which closes the trailing edge.
std::vector<Point> nacaSection(const std::string& code) {
  if (code.size() != 4 || code.find_first_not_of("0123456789") != std::string::npos || code.ends_with("00"))
    throw InputError(inQuotes(code) +
                     " is no NACA four-digit code with a thickness. Give one such as \"2412\".");
  const double camber = (code[0] - '0') / 100.0, crest = (code[1] - '0') / 10.0,
               thickness = std::stoi(code.substr(2)) / 100.0;
  constexpr int perSide = 64;
  std::vector<Point> points{{1, 0, 0}};
  for (int k = 1; k < 2 * perSide; ++k) {
    const double x = (1 + std::cos(pi * k / perSide)) / 2;
    const double half =
        5 * thickness * (0.2969 * std::sqrt(x) - x * (0.1260 + x * (0.3516 - x * (0.2843 - 0.1036 * x))));
    const double reach = x < crest ? crest : 1 - crest, along = (x - crest) / reach;
    const double height = crest > 0 ? camber * (1 - along * along) : 0;
    const Point normal{crest > 0 ? 2 * camber * along / reach : 0, 1, 0};
    points.push_back(Point{x, height, 0} + ((k < perSide ? half : -half) / norm(normal)) * normal);
  }
  points.push_back(points[0]);
  return points;
}

// Thins the rear of the section until its two ends meet.
std::vector<Point> withClosedEdge(std::vector<Point> points) {
  if (points.size() < 4) return points;
  const Point gap = points.front() - points.back();
  if (norm(gap) > widestClosedGap) return points;
  const auto nose = std::ranges::min_element(points);
  const std::array ends{points.front()[0], points.back()[0]};
  const double noseX = (*nose)[0];
  for (auto at = points.begin(); at != points.end(); ++at) {
    const double length = ends[at < nose ? 0 : 1] - noseX;
    if (length > 0) *at = *at + (at < nose ? -0.5 : 0.5) * std::pow(((*at)[0] - noseX) / length, 8) * gap;
  }
  points.pop_back();
  return points;
}

}  // namespace

std::vector<Point> readAirfoil(const std::filesystem::path& file) {
  std::vector<Point> points =
      namingFile(file, [&] { return readAirfoilPoints(readInputFile(file).content); });
  const Bounds box = bounds(points);
  const double chord = box.max[0] - box.min[0];
  // Many files give no point at the very nose. Their coordinates are of unit chord all the same.
  if (std::abs(box.min[0]) < 0.01 && std::abs(box.max[0] - 1) < 0.01) return points;
  const Point nose = std::ranges::min(points);
  for (Point& point : points) point = (1 / chord) * (point - nose);
  return points;
}

std::vector<Point> airfoilSection(const Shape& shape) {
  if (shape.kind == ShapeKind::Naca) return withClosedEdge(nacaSection(shape.code));
  return withClosedEdge(shape.points.empty() ? readAirfoil(shape.file) : shape.points);
}

}  // namespace savflow
