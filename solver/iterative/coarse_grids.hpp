#pragma once

#include "solver/iterative/block_matrix.hpp"

namespace savflow {

/// The smooth part of a BlockMatrix's inverse: each component by itself on linear elements, and below those
/// algebraic multigrid.
class CoarseGrids {
 public:
  CoarseGrids(const Subdomain& subdomain, const BlockMatrix& matrix);
  void apply(const float* load, float* x);

 private:
  bool isFree(int vertex, int component) const {
    return matrix_
               .entries[subdomain_.nodeOf[subdomain_.vertices[vertex]] * matrix_.components() + component] >=
           0;
  }
  SparseMatrix onVertices(int component) const;

  const Subdomain& subdomain_;
  const BlockMatrix& matrix_;
  std::vector<std::unique_ptr<Multigrid>> cycles_;
  std::vector<std::vector<double>> values_;  ///< [component][vertex]
};

}  // namespace savflow
