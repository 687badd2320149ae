#pragma once

#include <vector>

#include "solver/case/case.hpp"

namespace savflow::mesher {

bool isStl(const Shape& shape);

struct StlSurface {
  int tag;
  std::size_t shape, face;  ///< What it is part of.
};

/// Divides STL files into surfaces that can be meshed anew. The model must be empty.
std::vector<StlSurface> addStlSurfaces(const std::vector<Shape>& shapes);

}  // namespace savflow::mesher
