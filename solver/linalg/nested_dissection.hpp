#pragma once

#include <vector>

#include "solver/linalg/sparse_matrix.hpp"

// Graphs are symmetric patterns; their diagonal is ignored. The results are repeatable.
namespace savflow {

/// A fill-reducing order, by METIS: the place of each vertex of the graph.
std::vector<int> nestedDissection(const Pattern& graph);

/// Parts of equal size with few edges between them, by METIS: the part of each vertex of the graph.
std::vector<int> partitionGraph(const Pattern& graph, int parts);

}  // namespace savflow
