#include "solver/linalg/low_rank_update.hpp"

#include <Eigen/LU>
#include <array>
#include <numeric>

namespace savflow {

LowRankUpdate::LowRankUpdate(SplitSolver& base, const std::vector<Term>& terms, std::size_t size,
                             bool symmetric, Ranks ranks)
    : base_(base), ranks_(ranks), products_(3 * terms.size() * mostSystems) {
  const auto count = static_cast<Eigen::Index>(terms.size());
  Eigen::MatrixXd capacitance(count, count);
  for (Eigen::Index j = 0; j < count; ++j) {
    std::vector<double> load(size);
    terms[j].vector.addTo(load);
    base.solve(load, responses_.emplace_back(size), false);
    if (!symmetric) base.solve(load, adjoints_.emplace_back(size), true);
    for (Eigen::Index i = 0; i < count; ++i)
      capacitance(i, j) = ranks.sum(terms[i].vector.dot(responses_[j])) + (i == j ? 1 / terms[j].weight : 0);
  }
  const Eigen::MatrixXd inverse = capacitance.inverse().transpose();
  coupling_.assign(inverse.data(), inverse.data() + inverse.size());
}

void LowRankUpdate::forward(std::span<SplitSystem> systems) {
  base_.forward(systems);
  const std::size_t count = responses_.size();
  for (std::size_t s = 0; s < systems.size(); ++s) {
    double* const products = &products_[3 * s * count];
    for (std::size_t j = 0; j < count; ++j) {
      const std::vector<double>&adjoint = adjoints()[j], &response = responses_[j];
      std::array<double, 3> sums{};
      for (std::size_t k = 0; k < response.size(); ++k) {
        sums[0] += adjoint[k] * systems[s].load[2 * k];
        sums[1] += adjoint[k] * systems[s].load[2 * k + 1];
        sums[2] += response[k] * systems[s].load[2 * k + 1];
      }
      std::copy(sums.begin(), sums.end(), products + 3 * j);
    }
    ranks_.sum({products, 3 * count});
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t j = 0; j < count; ++j) {
        systems[s].cb -= products[3 * i + 2] * coupling_[i * count + j] * products[3 * j];
        systems[s].cc -= products[3 * i + 2] * coupling_[i * count + j] * products[3 * j + 1];
      }
    }
  }
}

void LowRankUpdate::backward(std::span<SplitSystem> systems) {
  base_.backward(systems);
  const std::size_t count = responses_.size();
  for (std::size_t s = 0; s < systems.size(); ++s) {
    const double* const products = &products_[3 * s * count];
    for (std::size_t i = 0; i < count; ++i) {
      double amount = 0;
      for (std::size_t j = 0; j < count; ++j)
        amount += coupling_[i * count + j] * (products[3 * j] - systems[s].q * products[3 * j + 1]);
      for (std::size_t k = 0; k < responses_[i].size(); ++k)
        systems[s].solution[k] -= amount * responses_[i][k];
    }
  }
}

void LowRankUpdate::solve(std::span<const double> load, std::span<double> x, bool transposed) {
  base_.solve(load, x, transposed);
  const Vectors &left = transposed ? responses_ : adjoints(), &right = transposed ? adjoints() : responses_;
  const std::size_t count = responses_.size();
  for (std::size_t j = 0; j < count; ++j) {
    const double product = ranks_.sum(std::inner_product(load.begin(), load.end(), left[j].begin(), 0.0));
    for (std::size_t i = 0; i < count; ++i) {
      const double amount = product * coupling_[transposed ? j * count + i : i * count + j];
      for (std::size_t k = 0; k < x.size(); ++k) x[k] -= amount * right[i][k];
    }
  }
}

}  // namespace savflow
