#pragma once

#include <cmath>
#include "solver/base/team.hpp"
#include "solver/linalg/ranks.hpp"

namespace savflow {

/// Givens's rotation.
inline void rotatePair(double& a, double& b, double cosine, double sine) {
  const double first = cosine * a + sine * b;
  b = cosine * b - sine * a;
  a = first;
}

/// Products and sums of vectors, with all threads and ranks. Each reads its vectors once.
class VectorSpace {
 public:
  using Vector = std::vector<double>;

  /// `ghosts` are the entries that another rank owns.
  VectorSpace(Team& team, Ranks ranks, std::vector<int> ghosts)
      : team_(team), ranks_(ranks), ghosts_(std::move(ghosts)) {}

  Vector products(std::span<const Vector> basis, const Vector& x) const;
  double product(const Vector& a, const Vector& b) const { return products({&a, 1}, b).front(); }
  double length(const Vector& x) const { return std::sqrt(std::max(product(x, x), 0.0)); }
  /// x = kept x + factor (the sum of weights[k] basis[k])
  void combine(double kept, Vector& x, double factor, std::span<const double> weights,
               std::span<const Vector> basis) const;
  void combine(double kept, Vector& x, double factor, const Vector& y) const {
    combine(kept, x, factor, std::array{1.0}, {&y, 1});
  }
  void rotate(Vector& a, Vector& b, double cosine, double sine) const;

 private:
  Team& team_;
  Ranks ranks_;
  std::vector<int> ghosts_;
};

}  // namespace savflow
