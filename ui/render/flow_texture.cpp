#include "ui/render/flow_texture.hpp"

#include <complex>

namespace savflow {
namespace {

using Planar = std::complex<float>;

/// The flow's direction at each texel, [row][column], and 0 outside it. It is interpolated between every
/// `stride` texels, since finding a point's cell costs more than all the rest.
std::vector<Planar> headings(const VelocityField& velocity, const Point& origin, double texel, QSize size,
                             int stride) {
  const int columns = size.width() / stride + 2, rows = size.height() / stride + 2;
  std::vector<Planar> coarse, fine;
  for (int row = 0; row < rows; ++row)
    for (int column = 0; column < columns; ++column) {
      const Point u =
          velocity(origin + texel * Point{column * stride + 0.5, row * stride + 0.5}).value_or(Point{});
      coarse.emplace_back(u[0] / velocity.topSpeed, u[1] / velocity.topSpeed);
    }
  for (int y = 0; y < size.height(); ++y)
    for (int x = 0; x < size.width(); ++x) {
      const Planar* near = &coarse[y / stride * columns + x / stride];
      const auto mix = [&](Planar a, Planar b, int at) {
        return a + 1.0F * (at % stride) / stride * (b - a);
      };
      const Planar u = mix(mix(near[0], near[1], x), mix(near[columns], near[columns + 1], x), y);
      const float speed = std::sqrt(std::norm(u));
      fine.push_back(speed > 1e-9F && speed < HUGE_VALF ? u / speed : 0);
    }
  return fine;
}

/// Of the noise along the streamline through a texel. It has a variance of about a third.
float smeared(const std::vector<Planar>& heading, QSize size, QPoint texel, float grain) {
  constexpr int steps = 12;
  const auto noise = [](Planar at) {  // ±1, by a hash of the grain.
    const unsigned mixed =
        static_cast<int>(at.real()) * 0x9e3779b1 ^ static_cast<int>(at.imag()) * 0x85ebca77;
    return static_cast<float>((mixed ^ mixed >> 15) * 0x2c1b3c6d >> 31) * 2 - 1;
  };
  const float perTexel = 1 / grain;
  float sum = 0;
  for (const float stride : {grain, -grain}) {
    Planar at(texel.x() + 0.5F, texel.y() + 0.5F);
    for (int step = 0; step < steps && at.real() >= 0 && at.imag() >= 0 && at.real() < size.width() &&
                       at.imag() < size.height();
         ++step) {
      const Planar along = heading[static_cast<int>(at.imag()) * size.width() + static_cast<int>(at.real())];
      if (along == Planar()) break;
      // Fading weights leave no hard ends.
      sum += 0.2F * (1 - 1.0F * step / steps) * (step == 0 ? 0.5F : 1) * noise(perTexel * at);
      at += stride * along;
    }
  }
  return sum;
}

}  // namespace

Layer flowTexture(vtkPolyData* surface, const VelocityField& velocity, const Bounds& region, double grain,
                  double texelsPerGrain) {
  const double texel = grain / texelsPerGrain;
  const QSize size(static_cast<int>(region.sides()[0] / texel) + 1,
                   static_cast<int>(region.sides()[1] / texel) + 1);
  const std::vector<Planar> heading = headings(velocity, region.min, texel, size, qRound(3 * texelsPerGrain));
  Layer layer{.shape = PolyData::New(), .texture = vtkSmartPointer<vtkImageData>::New()};
  layer.texture->SetDimensions(size.width(), size.height(), 1);
  layer.texture->AllocateScalars(VTK_UNSIGNED_CHAR, 4);
  auto* out = static_cast<unsigned char*>(layer.texture->GetScalarPointer());
  for (int y = 0; y < size.height(); ++y)
    for (int x = 0; x < size.width(); ++x) {
      const float light = std::clamp(smeared(heading, size, {x, y}, texelsPerGrain), -1.0F, 1.0F);
      out = std::fill_n(out, 3, light > 0 ? 255 : 0);
      *out++ = static_cast<unsigned char>(255 * light * (light > 0 ? 0.35F : -0.5F));
    }

  std::vector<double> coordinates;
  for (const Point& point : pointsIn(surface))
    for (int k = 0; k < 2; ++k)
      coordinates.push_back((point[k] - region.min[k]) / texel / layer.texture->GetDimensions()[k]);
  layer.shape->ShallowCopy(surface);
  layer.shape->GetPointData()->SetTCoords(arrayOf(coordinates, 2));
  return layer;
}

}  // namespace savflow
