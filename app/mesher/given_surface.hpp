#pragma once

#include "app/mesher/sizing.hpp"
#include "app/mesher/stitched_surface.hpp"

#include <map>

namespace savflow::mesher {

/// The shape that a new mesh has to keep to: smooth sheets that meet along creases, which end in corners.
class GivenSurface {
 public:
  /// `sizes` are those of the cells on each face. A crease much shorter than a cell is not kept.
  GivenSurface(const Surface& surface, const std::vector<double>& sizes);

  static constexpr int onSheet = -1, corner = -2;

  /// The triangles, with their sheets in the place of their faces.
  const Surface& sheets() const { return mesh_.all; }
  int faceOf(int sheet) const { return faceOfSheet_[sheet]; }
  /// The crease of each edge that is on one, by its nodes in rising order.
  const std::map<Edge, int>& creases() const { return creases_; }
  /// For each node its crease, onSheet or corner.
  const std::vector<int>& places() const { return places_; }
  /// How far its noise strays from the shape.
  double roughness() const { return roughness_; }

  struct Foot {
    Point point, normal;
  };
  /// Of a thin part, only the side that faces as `normal` does counts.
  Foot nearestOnSheet(const Point& point, int sheet, const Point& normal) const;
  Point nearestOnCrease(const Point& point, int crease) const;

  /// The places where it bends too tightly for cells of its own size.
  std::vector<SizeField::Facet> tightBends(const std::vector<double>& sizes) const;

 private:
  void findCreases(const std::vector<double>& sizes);
  void numberCreases();
  void numberSheets();

  StitchedSurface mesh_;
  double roughness_ = 0;
  std::map<Edge, int> creases_;
  std::vector<std::pair<Edge, int>> creaseList_;
  std::vector<int> places_, faceOfSheet_;
  std::vector<Triangle> beside_;  // The triangle across each edge, or -1 across a crease.
  std::vector<Point> normals_;
  BoxTree triangleTree_, creaseTree_;
};

}  // namespace savflow::mesher
