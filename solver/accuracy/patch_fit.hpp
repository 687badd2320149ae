#pragma once

#include <array>
#include <span>
#include <vector>
#include "solver/base/point.hpp"

namespace savflow {

/// Least squares with a polynomial of degree 2 or 3, over the points about a vertex.
class PatchFit {
 public:
  static constexpr int mostTerms = 20;
  using Terms = std::array<double, mostTerms>;

  PatchFit(int dimension, int degree);

  void fit(std::span<const Point> points, const Point& origin);
  int termCount() const { return static_cast<int>(products_.size()) + 1; }
  /// The monomials at any point, and at one of those that were given.
  Terms termsAt(const Point& point) const;
  const Terms& termsOf(std::size_t point) const { return rows_[point]; }
  /// With the matrix of the normal equations.
  void solve(Terms& terms) const;
  double dot(const Terms& a, const Terms& b) const {
    double sum = 0;
    for (int k = 0; k < termCount(); ++k) sum += a[k] * b[k];
    return sum;
  }
  void add(Terms& to, double factor, const Terms& terms) const {
    for (int k = 0; k < termCount(); ++k) to[k] += factor * terms[k];
  }

 private:
  int dimension_, firstOfTopDegree_ = 0;
  std::vector<std::array<int, 2>> products_;  ///< Each monomial after 1 is an earlier one times a coordinate.
  Point origin_{};
  std::array<Point, 3> axes_{};  ///< Along these the points spread alike, however stretched their cells are.
  std::vector<Terms> rows_;
  std::array<Terms, mostTerms> factor_{};
};

}  // namespace savflow
