#pragma once

#include <vector>
#include "solver/mesh/mesh.hpp"

namespace savflow {

/// What the next mesh is for.
struct RefinementAim {
  double reduction = 0;   ///< The error that is wanted, over the present one.
  double mostGrowth = 1;  ///< Of the number of cells.
  double leastFactor = 1, mostFactor = 1;
  double leastAtCorners = 1;
};

/// For each vertex, by how much the cells there should change in size, given what it adds to the error. The
/// fewest cells reach the aim where each adds as much as any other.
std::vector<double> sizeFactors(const Mesh& mesh, const std::vector<double>& errors,
                                const std::vector<char>& singular, const RefinementAim& aim);

}  // namespace savflow
