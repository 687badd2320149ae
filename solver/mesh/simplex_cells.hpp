#pragma once

#include "solver/mesh/raw_mesh.hpp"

// Turns a raw mesh's elements into sound triangles or tetrahedra.
namespace savflow {

/// Cuts quads into triangles and solids into tetrahedra, so that neighbours agree on their common face and
/// so do translated copies of a face. Groups follow.
void splitIntoSimplices(RawMesh& raw);

/// Straightens the edges of nearly tangled triangles or tetrahedra, by as little as will do.
void relaxCurvedEdges(RawMesh& raw);

}  // namespace savflow
