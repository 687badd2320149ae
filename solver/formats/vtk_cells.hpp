#pragma once

#include <span>
#include <vector>

#include "solver/mesh/raw_mesh.hpp"

// VTK's cell types, which SU2 uses too.
namespace savflow {

struct VtkType {
  int number;
  ElementKind kind;
  int order;
  std::vector<int> nodes;  // In Gmsh's order.
};

/// Null for a type that is not read.
const VtkType* vtkType(std::int64_t number);

/// Returns the element's index, or -1 for a vertex. Throws InputError.
int addVtkCell(RawMesh& raw, int number, std::span<const int> nodes);

}  // namespace savflow
