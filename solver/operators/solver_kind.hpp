#pragma once

#include "solver/case/case.hpp"
#include "solver/linalg/cluster.hpp"
#include "solver/mesh/mesh.hpp"

namespace savflow {

// Which linear solver a run takes, and what that needs. All of it comes from the mesh alone, in a few
// milliseconds.

long unknownsOf(const Mesh& mesh);
/// The peak of memory, in bytes.
double directBytes(int dimension, long unknowns);
inline double directBytes(const Mesh& mesh) {
  return directBytes(mesh.dimension, unknownsOf(mesh));
}
double iterativeBytes(const Case& setup, int dimension, long unknowns);
inline double iterativeBytes(const Case& setup, const Mesh& mesh) {
  return iterativeBytes(setup, mesh.dimension, unknownsOf(mesh));
}

/// Follows scheme.linear_solver. All ranks call it, and get one answer.
bool takesIterativeSolver(const Case& setup, const Mesh& mesh, Cluster* cluster);

struct Discretisation;
/// Whether a solve with this much of the mass matrix, and this diffusivity, couples cells that are far apart.
bool reachesFar(const Discretisation& discretisation, double mass, double diffusivity);

}  // namespace savflow
