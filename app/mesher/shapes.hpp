#pragma once

#include <gmsh.h>

#include <optional>
#include <string>
#include <vector>

#include "solver/case/case.hpp"
#include "solver/mesh/solid_file.hpp"

// Shapes as entities of Gmsh's model.
namespace savflow::mesher {

/// Pairs of a dimension and a tag.
using Entities = gmsh::vectorpair;

/// The OpenCASCADE surfaces or volumes of any shape but an STL file. They are not yet synchronised.
Entities addShape(const Shape& shape, std::optional<double> extrude);

bool isStl(const Shape& shape);

struct StlSurface {
  int tag;
  std::size_t shape, face;  ///< What it is part of.
};

/// Divides STL files into surfaces that can be meshed anew. The model must be empty.
std::vector<StlSurface> addStlSurfaces(const std::vector<Shape>& shapes);

/// Without what lies between two of them.
Entities boundaryOf(const Entities& entities);

SolidInfo describeCad(const Shape& shape);

/// Of an OpenCASCADE entity.
struct Mass {
  explicit Mass(const std::pair<int, int>& entity);
  double measure = 0;
  Point center{};
};

}  // namespace savflow::mesher
