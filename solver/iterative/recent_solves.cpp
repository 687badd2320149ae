#include "solver/iterative/recent_solves.hpp"

namespace savflow {

void RecentSolves::guess(const VectorSpace& space, Vector& rest, Vector& x) const {
  const Vector weights = space.products(products_, rest);
  x.resize(rest.size());
  space.combine(0, x, 1, weights, solutions_);
  space.combine(1, rest, -1, weights, products_);
}

void RecentSolves::add(const VectorSpace& space, Vector x, Vector product) {
  if (products_.size() == capacity_) dropOldest(space);
  const double whole = space.length(product);
  // Little of a new solve is new, so one pass would leave it far from orthogonal.
  Vector shares(products_.size());
  for (int pass = 0; pass < 2; ++pass) {
    const Vector weights = space.products(products_, product);
    space.combine(1, product, -1, weights, products_);
    for (std::size_t k = 0; k < shares.size(); ++k) shares[k] += weights[k];
  }
  const double rest = space.length(product);
  if (!(rest > 1e-12 * whole)) return;
  space.combine(1 / rest, x, -1 / rest, shares, solutions_);
  space.combine(1 / rest, product, 0, {}, {});
  shares.push_back(rest);
  shares_.push_back(std::move(shares));
  solutions_.push_back(std::move(x));
  products_.push_back(std::move(product));
}

// Givens's rotations turn the basis until the remaining solves have no share in its last vector.
void RecentSolves::dropOldest(const VectorSpace& space) {
  shares_.erase(shares_.begin());
  for (std::size_t k = 0; k < shares_.size(); ++k) {
    const double size = std::hypot(shares_[k][k], shares_[k][k + 1]), cosine = shares_[k][k] / size,
                 sine = shares_[k][k + 1] / size;
    for (Vector& shares : std::span(shares_).subspan(k)) rotatePair(shares[k], shares[k + 1], cosine, sine);
    shares_[k].pop_back();
    space.rotate(products_[k], products_[k + 1], cosine, sine);
    space.rotate(solutions_[k], solutions_[k + 1], cosine, sine);
  }
  products_.pop_back();
  solutions_.pop_back();
}

}  // namespace savflow
