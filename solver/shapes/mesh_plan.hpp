#pragma once

#include "solver/mesh/measures.hpp"
#include "solver/shapes/mesher.hpp"

// What a drawing asks of the mesher: its checks, its cell sizes and their count.
namespace savflow {

/// The sizes that the case gives, with defaults for the rest.
struct MeshSizes {
  double size = 0;
  double bodySize = 0;  ///< By default each body has its own, and this is the least.
  double growth = 0;
  double cells = 0;  ///< An estimate, good to a few tens of percent.
};

/// Quick, unless a CAD file is read for the first time. Throws InputError where there is no sound drawing.
MeshSizes meshSizes(const Case& setup, const Progress& progress = {});

/// A checked drawing with all its cell sizes settled, in the case's own units.
struct MeshPlan {
  MesherJob job;
  Bounds box;        ///< Of the fluid
  double cells = 0;  ///< As in MeshSizes.
  std::vector<std::string> warnings;
};

/// Throws InputError where there is no sound drawing, or where its cells would be too small or too many.
MeshPlan planMesh(const Case& setup, const Progress& progress);

/// Pairs of boundary names, each pair once and in order.
std::vector<std::pair<std::string, std::string>> periodicPairs(const Case& setup);

/// What an axisymmetric case keeps of a domain with these bounds. Throws InputError if that is nothing.
Bounds upperHalf(Bounds box);

}  // namespace savflow
