#include "solver/iterative/gmres.hpp"

#include <array>
#include <cmath>
#include "solver/base/errors.hpp"

namespace savflow {

KrylovOutcome solveByGmres(const VectorSpace& space, const LinearMap& matrix, const VectorSpace::Vector& load,
                           double size, double target, std::size_t mostIterations,
                           std::vector<VectorSpace::Vector>& basis, const std::stop_token& stop) {
  using Vector = VectorSpace::Vector;
  const auto vector = [&](std::size_t k) -> Vector& {
    if (basis.size() <= k) basis.emplace_back(load.size());
    return basis[k];
  };
  space.combine(0, vector(0), 1 / size, load);
  std::vector<Vector> triangle;
  std::vector<std::array<double, 2>> rotations;
  Vector reduced{size};
  for (std::size_t k = 0; k < mostIterations && std::abs(reduced.back()) > target; ++k) {
    if (stop.stop_requested()) throw Cancelled();
    Vector& next = vector(k + 1);
    matrix(basis[k], next);
    Vector& column = triangle.emplace_back(space.products(std::span(basis).first(k + 1), next));
    space.combine(1, next, -1, column, basis);
    const double length = space.length(next);
    if (length > 0) space.combine(1 / length, next, 0, {}, {});
    for (std::size_t j = 0; j < k; ++j)
      rotatePair(column[j], column[j + 1], rotations[j][0], rotations[j][1]);
    const double pivot = std::hypot(column[k], length);
    rotations.push_back({column[k] / pivot, length / pivot});
    column[k] = pivot;
    reduced.push_back(0);
    rotatePair(reduced[k], reduced[k + 1], rotations[k][0], rotations[k][1]);
  }
  const double residual = std::abs(reduced.back());
  reduced.pop_back();
  for (std::size_t k = reduced.size(); k-- > 0;) {
    reduced[k] /= triangle[k][k];
    for (std::size_t j = 0; j < k; ++j) reduced[j] -= triangle[k][j] * reduced[k];
  }
  return {std::move(reduced), residual};
}

}  // namespace savflow
