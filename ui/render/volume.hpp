#pragma once

#include <memory>
#include <vector>

#include "ui/render/camera.hpp"
#include "ui/render/layer.hpp"

namespace savflow {

/// A surface through a 3D mesh, and fields on it.
struct Section {
  std::shared_ptr<const Figure> figure;
  std::vector<std::vector<double>> values;  ///< [field][point]
};

/// Cuts a 3D mesh with VTK's filters. Each quadratic cell counts as eight linear ones.
class Volume {
 public:
  using Fields = std::vector<const std::vector<double>*>;

  explicit Volume(const Mesh& mesh);
  ~Volume();

  Section slice(const Slice& slice, const Fields& fields);
  Section isosurface(const std::vector<double>& nodal, double level, const Fields& fields);

 private:
  struct Grid;
  std::unique_ptr<Grid> grid_;
};

/// Lit tubes around lines in the fluid.
Section tubes(const Polylines& lines, double radius, const Mesh& mesh, const Locator& locator,
              const Volume::Fields& fields);

/// A flat section with each triangle cut in four, and the quadratic fields' own values at its points.
class SmoothSection {
 public:
  SmoothSection(const Figure& coarse, const Locator& locator);
  /// `coarse` has the figure that it was made from, and stands in where a point misses the curved mesh.
  Section section(const Mesh& mesh, const Section& coarse, const Volume::Fields& fields) const;

 private:
  struct Sample {
    std::array<int, 2> between;  ///< Points of the coarse figure.
    std::optional<Location> location;
  };
  std::shared_ptr<const Figure> figure_;
  std::vector<Sample> samples_;
};

}  // namespace savflow
