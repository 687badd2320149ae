#pragma once

#include "solver/iterative/vector_space.hpp"

namespace savflow {

/// The last few solutions of one matrix. The combination of them that leaves a new load the least residual is
/// far nearer than an extrapolation (Fischer, 1998), and it costs no product with the matrix.
class RecentSolves {
 public:
  using Vector = VectorSpace::Vector;

  explicit RecentSolves(std::size_t capacity) : capacity_(capacity) {}

  /// Sets `x`, and takes its product with the matrix off `rest`.
  void guess(const VectorSpace& space, Vector& rest, Vector& x) const;
  /// `product` is that of the matrix with `x`.
  void add(const VectorSpace& space, Vector x, Vector product);

 private:
  void dropOldest(const VectorSpace& space);

  std::size_t capacity_;
  std::vector<Vector> products_, solutions_;  ///< The former are orthonormal.
  std::vector<Vector> shares_;  ///< [solve][basis]: a triangle, which has each solve in that basis.
};

}  // namespace savflow
