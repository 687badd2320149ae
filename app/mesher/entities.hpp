#pragma once

#include <gmsh.h>

#include "solver/base/point.hpp"

// The entities of Gmsh's model.
namespace savflow::mesher {

/// Pairs of a dimension and a tag.
using Entities = gmsh::vectorpair;

Entities ofDimension(Entities entities, int dimension);

/// Without what lies between two of them.
Entities rimOf(const Entities& entities);

/// The nodes of the mesh so far, each at the index of its tag.
std::vector<Point> nodesByTag();

/// Of an OpenCASCADE entity.
struct Mass {
  explicit Mass(const std::pair<int, int>& entity);
  double measure = 0;
  Point center{};
};

}  // namespace savflow::mesher
