#pragma once

#include <QImage>
#include <vector>

#include "ui/render/scene.hpp"

namespace savflow {

/// The pixels of a 2D mesh, row by row and cell by cell. Along each run a quadratic field is a parabola, so
/// every pixel gets the field's own value. In software this is many times faster than OpenGL, which pays by
/// the triangle.
class FieldRaster {
 public:
  FieldRaster(const Mesh& mesh, const Camera& camera, QSize pixels);

  /// (value - zero) / unit at each pixel, [row][column]. NaN outside the mesh.
  std::vector<float> sample(const std::vector<double>& nodal, double zero, double unit) const;
  /// With contours of this width in pixels, if any. `texture` is a brightness per pixel, or empty.
  QImage paint(const ColouredField& field, QRgb background, double contourWidth,
               const std::vector<float>& texture) const;
  /// Line-integral convolution (Cabral and Leedom): noise with grains of this many pixels, averaged along the
  /// flow.
  std::vector<float> flowTexture(const std::vector<Point>& velocity, double topSpeed, double grain) const;

 private:
  struct Corner {
    QPointF pixel, reference;
  };
  struct Run {
    int cell, firstPixel, length;
    QPointF reference, step;  ///< Reference coordinates of the first pixel, and their gain per pixel.
  };
  void addCells(const std::vector<QPointF>& places);
  void addTriangle(int cell, std::array<Corner, 3> corners);

  const Mesh& mesh_;
  QSize pixels_;
  int firstMirroredRow_;  ///< Below the axis of an axisymmetric mesh.
  std::vector<Run> runs_;
};

}  // namespace savflow
