#pragma once

#include <memory>
#include <vector>

#include "ui/views/camera.hpp"
#include "ui/views/layer.hpp"

namespace savflow {

/// A surface through a 3D mesh, and fields on it.
struct Section {
  std::shared_ptr<const Figure> figure;
  std::vector<std::vector<float>> values;  ///< [field][point]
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

}  // namespace savflow
