#include "solver/linalg/low_rank_update.hpp"

#include <Eigen/LU>

namespace savflow {

LowRankUpdate::LowRankUpdate(SplitSolver& base, const std::vector<Term>& terms, std::size_t size)
    : base_(base), products_(2 * terms.size() * mostSystems) {
  const auto count = static_cast<Eigen::Index>(terms.size());
  Eigen::MatrixXd capacitance(count, count);
  for (Eigen::Index j = 0; j < count; ++j) {
    std::vector<double> load(2 * size);
    terms[j].vector.addTo({load, 2});
    SplitSystem system{.load = load.data(), .solution = responses_.emplace_back(size).data()};
    base.forward({&system, 1});
    base.backward({&system, 1});
    for (Eigen::Index i = 0; i < count; ++i)
      capacitance(i, j) = terms[i].vector.dot(responses_[j]) + (i == j ? 1 / terms[j].weight : 0);
  }
  const Eigen::MatrixXd inverse = capacitance.inverse().transpose();
  coupling_.assign(inverse.data(), inverse.data() + inverse.size());
}

void LowRankUpdate::forward(std::span<SplitSystem> systems) {
  base_.forward(systems);
  const std::size_t count = responses_.size();
  for (std::size_t s = 0; s < systems.size(); ++s) {
    double* const products = &products_[2 * s * count];
    for (std::size_t j = 0; j < count; ++j) {
      double withB = 0, withC = 0;
      for (std::size_t k = 0; k < responses_[j].size(); ++k) {
        withB += responses_[j][k] * systems[s].load[2 * k];
        withC += responses_[j][k] * systems[s].load[2 * k + 1];
      }
      products[2 * j] = withB;
      products[2 * j + 1] = withC;
    }
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t j = 0; j < count; ++j) {
        systems[s].cb -= products[2 * i + 1] * coupling_[i * count + j] * products[2 * j];
        systems[s].cc -= products[2 * i + 1] * coupling_[i * count + j] * products[2 * j + 1];
      }
    }
  }
}

void LowRankUpdate::backward(std::span<SplitSystem> systems) {
  base_.backward(systems);
  const std::size_t count = responses_.size();
  for (std::size_t s = 0; s < systems.size(); ++s) {
    const double* const products = &products_[2 * s * count];
    for (std::size_t i = 0; i < count; ++i) {
      double amount = 0;
      for (std::size_t j = 0; j < count; ++j)
        amount += coupling_[i * count + j] * (products[2 * j] - systems[s].q * products[2 * j + 1]);
      for (std::size_t k = 0; k < responses_[i].size(); ++k)
        systems[s].solution[k] -= amount * responses_[i][k];
    }
  }
}

}  // namespace savflow
