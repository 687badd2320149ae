#include "solver/accuracy/patch_fit.hpp"

#include <Eigen/Cholesky>

namespace savflow {
namespace {

using Square = Eigen::Map<Eigen::MatrixXd, 0, Eigen::OuterStride<PatchFit::mostTerms>>;

}  // namespace

PatchFit::PatchFit(int dimension, int degree) : dimension_(dimension) {
  for (int level = 0; level < degree; ++level) {
    const int end = termCount();
    for (int term = firstOfTopDegree_; term < end; ++term)
      for (int axis = term == 0 ? 0 : products_[term - 1][1]; axis < dimension; ++axis)
        products_.push_back({term, axis});
    firstOfTopDegree_ = end;
  }
}

void PatchFit::fit(std::span<const Point> points, const Point& origin) {
  origin_ = origin;
  // Gram and Schmidt's method, in the product that the points' second moments define.
  const auto moment = [&](const Point& a, const Point& b) {
    double sum = 0;
    for (const Point& point : points)
      sum += savflow::dot(a, point - origin) * savflow::dot(b, point - origin);
    return sum / static_cast<double>(points.size());
  };
  for (int i = 0; i < dimension_; ++i) {
    axes_[i] = {};
    axes_[i][i] = 1;
    for (int j = 0; j < i; ++j) axes_[i] = axes_[i] - moment(axes_[i], axes_[j]) * axes_[j];
    axes_[i] = (1 / std::sqrt(moment(axes_[i], axes_[i]))) * axes_[i];
  }
  const int count = termCount();
  rows_.clear();
  std::fill_n(factor_.begin(), count, Terms{});
  for (const Point& point : points) {
    const Terms& row = rows_.emplace_back(termsAt(point));
    for (int i = 0; i < count; ++i)
      for (int j = i; j < count; ++j) factor_[i][j] += row[i] * row[j];
  }
  // What the points do not determine comes out as zero, the highest terms first.
  for (int i = 0; i < count; ++i) factor_[i][i] += (i < firstOfTopDegree_ ? 1e-12 : 1e-6) * factor_[0][0];
  Square matrix(factor_[0].data(), count, count);
  const Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>> inPlace(matrix);
}

PatchFit::Terms PatchFit::termsAt(const Point& point) const {
  const Point offset = point - origin_, local{savflow::dot(axes_[0], offset), savflow::dot(axes_[1], offset),
                                              savflow::dot(axes_[2], offset)};
  Terms terms{1};
  for (std::size_t k = 0; k < products_.size(); ++k)
    terms[k + 1] = terms[products_[k][0]] * local[products_[k][1]];
  return terms;
}

void PatchFit::solve(Terms& terms) const {
  const int count = termCount();
  for (int i = 0; i < count; ++i) {
    terms[i] /= factor_[i][i];
    for (int j = i + 1; j < count; ++j) terms[j] -= factor_[i][j] * terms[i];
  }
  for (int i = count - 1; i >= 0; --i) {
    for (int j = i + 1; j < count; ++j) terms[i] -= factor_[i][j] * terms[j];
    terms[i] /= factor_[i][i];
  }
}

}  // namespace savflow
