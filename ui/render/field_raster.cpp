#include "ui/render/field_raster.hpp"

#include <algorithm>
#include <cmath>
#include <random>

#include "solver/mesh/simplex.hpp"
#include "ui/render/mesh_figures.hpp"

namespace savflow {

namespace {

/// The first pixel whose centre is not before `edge`.
int pixelFrom(double edge, int count) {
  return static_cast<int>(std::clamp(std::ceil(edge - 0.5), 0.0, 1.0 * count));
}

QRgb blended(QRgb under, int grey, double share) {
  const auto mix = [&](int channel) { return static_cast<int>(channel + share * (grey - channel)); };
  return qRgb(mix(qRed(under)), mix(qGreen(under)), mix(qBlue(under)));
}

/// How much of pixel i a contour covers. There are twenty, none at the middle or the ends of the map, where a
/// flat field would show its noise.
double contourCover(const std::vector<float>& shades, int i, int width, double lineWidth) {
  const auto slope = [&](int stride) {
    for (const int other : {i + stride, i - stride})
      if (other >= 0 && other < std::ssize(shades) && !std::isnan(shades[other]))
        return shades[other] - shades[i];
    return 0.0F;
  };
  const double level = 20.0 * shades[i], alongX = slope(1), alongY = slope(width);
  if (level < 0 || level > 20) return 0;
  const double away =
      std::abs(level - std::floor(level) - 0.5) / (20 * std::sqrt(alongX * alongX + alongY * alongY) + 1e-9);
  return std::clamp(0.5 * lineWidth + 0.5 - away, 0.0, 1.0);
}

}  // namespace

FieldRaster::FieldRaster(const Mesh& mesh, const Camera& camera, QSize pixels)
    : mesh_(mesh),
      pixels_(pixels),
      firstMirroredRow_(mesh.axisymmetric ? pixelFrom(camera.toView({}, pixels).y(), pixels.height())
                                          : pixels.height()) {
  std::vector<QPointF> places(mesh.nodes.size());
  std::ranges::transform(mesh.nodes, places.begin(),
                         [&](const Point& node) { return camera.toView(node, pixels); });
  addCells(places);
  if (!mesh.axisymmetric) return;
  std::ranges::transform(mesh.nodes, places.begin(),
                         [&](const Point& node) { return camera.toView(acrossAxis(node), pixels); });
  addCells(places);
}

void FieldRaster::addCells(const std::vector<QPointF>& places) {
  for (int c = 0; c < mesh_.cellCount(); ++c) {
    const auto cell = mesh_.cell(c);
    double bulge = 0;
    for (int e = 0; e < 3; ++e)
      bulge = std::max(
          bulge, (places[cell[3 + e]] - (places[cell[e]] + places[cell[(e + 1) % 3]]) / 2).manhattanLength());
    // A curved cell is cut into flat ones that miss its edge by a tenth of a pixel.
    const int level = static_cast<int>(std::clamp(std::ceil(std::sqrt(10 * bulge)), 1.0, 32.0));
    const auto corner = [&](int i, int j) {
      Corner found{{}, QPointF(i, j) / level};
      const Basis basis(2, {found.reference.x(), found.reference.y(), 0});
      for (int k = 0; k < 6; ++k) found.pixel += basis.value[k] * places[cell[k]];
      return found;
    };
    for (int j = 0; j < level; ++j)
      for (int i = 0; i + j < level; ++i) {
        addTriangle(c, {corner(i, j), corner(i + 1, j), corner(i, j + 1)});
        if (i + j + 1 < level) addTriangle(c, {corner(i + 1, j), corner(i + 1, j + 1), corner(i, j + 1)});
      }
  }
}

void FieldRaster::addTriangle(int cell, std::array<Corner, 3> corners) {
  std::ranges::sort(corners, {}, [](const Corner& corner) { return corner.pixel.y(); });
  const auto crossing = [](const Corner& a, const Corner& b, double y) {
    const double share = (y - a.pixel.y()) / (b.pixel.y() - a.pixel.y());
    return Corner{a.pixel + share * (b.pixel - a.pixel), a.reference + share * (b.reference - a.reference)};
  };
  const int endRow = pixelFrom(corners[2].pixel.y(), pixels_.height());
  for (int row = pixelFrom(corners[0].pixel.y(), pixels_.height()); row < endRow; ++row) {
    const double y = row + 0.5;
    const int half = y < corners[1].pixel.y() ? 0 : 1;
    Corner left = crossing(corners[0], corners[2], y), right = crossing(corners[half], corners[half + 1], y);
    if (left.pixel.x() > right.pixel.x()) std::swap(left, right);
    // Runs overlap by a hair, so that round-off leaves no pixel out on an edge that passes through its
    // centre.
    const int first = pixelFrom(left.pixel.x() - 1e-6, pixels_.width()),
              end = pixelFrom(right.pixel.x() + 1e-6, pixels_.width());
    if (first >= end) continue;
    const QPointF step =
        (right.reference - left.reference) / std::max(right.pixel.x() - left.pixel.x(), 1e-3);
    runs_.push_back({cell, row * pixels_.width() + first, end - first,
                     left.reference + (first + 0.5 - left.pixel.x()) * step, step});
  }
}

std::vector<float> FieldRaster::sample(const std::vector<double>& nodal, double zero, double unit) const {
  std::vector<float> values(static_cast<std::size_t>(pixels_.width()) * pixels_.height(), NAN);
  for (const Run& run : runs_) {
    std::array<double, 6> f{};
    for (int k = 0; k < 6; ++k) f[k] = (nodal[mesh_.cell(run.cell)[k]] - zero) / unit;
    for (int i = 0; i < run.length; ++i) {
      const double b = run.reference.x() + i * run.step.x(), c = run.reference.y() + i * run.step.y(),
                   a = 1 - b - c;
      values[run.firstPixel + i] = static_cast<float>(a * (f[0] * (2 * a - 1) + 4 * b * f[3]) +
                                                      b * (f[1] * (2 * b - 1) + 4 * c * f[4]) +
                                                      c * (f[2] * (2 * c - 1) + 4 * a * f[5]));
    }
  }
  return values;
}

QImage FieldRaster::paint(const ColouredField& field, QRgb background, double contourWidth,
                          const std::vector<float>& texture) const {
  constexpr int top = 511;
  std::array<QRgb, top + 1> colours{};
  for (int i = 0; i <= top; ++i) colours[i] = mapColour(field.map, 1.0 * i / top).rgb();
  const Range ends = field.mapEnds();
  const std::vector<float> shades = sample(*field.values, ends.low, ends.high - ends.low);

  QImage image(pixels_, QImage::Format_RGB32);
  if (image.isNull()) throw std::bad_alloc();
  auto* out = reinterpret_cast<QRgb*>(image.bits());
  for (int i = 0; i < std::ssize(shades); ++i) {
    out[i] = background;
    if (std::isnan(shades[i])) continue;
    QRgb colour = colours[static_cast<int>(std::clamp(shades[i], 0.0F, 1.0F) * top)];
    if (!texture.empty())
      colour = blended(colour, texture[i] > 0 ? 255 : 0,
                       std::min(std::abs(texture[i]), 1.0F) * (texture[i] > 0 ? 0.35 : 0.5));
    if (contourWidth > 0)
      colour = blended(colour, qGray(colour) < 77 ? 230 : 13,
                       0.6 * contourCover(shades, i, pixels_.width(), contourWidth));
    out[i] = colour;
  }
  return image;
}

std::vector<float> FieldRaster::flowTexture(const std::vector<Point>& velocity, double topSpeed,
                                            double grain) const {
  constexpr int steps = 12, noiseSide = 256;
  static const std::vector<float> noise = [] {
    std::vector<float> values(noiseSide * noiseSide);
    std::ranges::generate(values,
                          [random = std::mt19937()]() mutable { return random() % 2 == 0 ? -1.0F : 1.0F; });
    return values;
  }();
  std::array<std::vector<float>, 2> heading;
  for (int k = 0; k < 2; ++k) {
    std::vector<double> component(velocity.size());
    std::ranges::transform(velocity, component.begin(), [k](const Point& u) { return u[k]; });
    heading[k] = sample(component, 0, k == 0 ? topSpeed : -topSpeed);  // Rows count downwards.
  }
  for (float& downwards :
       std::span(heading[1]).subspan(static_cast<std::size_t>(firstMirroredRow_) * pixels_.width()))
    downwards = -downwards;
  for (std::size_t i = 0; i < heading[0].size(); ++i) {
    const float speed = std::hypot(heading[0][i], heading[1][i]);
    for (int k = 0; k < 2; ++k)
      heading[k][i] = speed > 1e-9F ? heading[k][i] * static_cast<float>(grain) / speed : NAN;
  }

  const int width = pixels_.width(), height = pixels_.height();
  const auto perPixel = static_cast<float>(1 / grain);
  std::vector<float> texture(heading[0].size());
  for (int pixel = 0; pixel < width * height; ++pixel) {
    const int row = pixel / width, column = pixel % width;
    for (const float sense : {1.0F, -1.0F}) {
      float x = static_cast<float>(column) + 0.5F, y = static_cast<float>(row) + 0.5F;
      for (int step = 0; step < steps && x >= 0 && y >= 0 && x < static_cast<float>(width) &&
                         y < static_cast<float>(height);
           ++step) {
        const int at = static_cast<int>(y) * width + static_cast<int>(x);
        if (std::isnan(heading[0][at])) break;
        // Fading weights leave no hard ends. The sum has a variance of about a third.
        texture[pixel] += 0.2F * (1 - static_cast<float>(step) / steps) * (step == 0 ? 0.5F : 1) *
                          noise[static_cast<int>(y * perPixel) % noiseSide * noiseSide +
                                static_cast<int>(x * perPixel) % noiseSide];
        x += sense * heading[0][at];
        y += sense * heading[1][at];
      }
    }
  }
  return texture;
}

}  // namespace savflow
