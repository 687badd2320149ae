#include "solver/linalg/krylov.hpp"

#include <Eigen/IterativeLinearSolvers>

#include <cmath>
#include <utility>
#include "solver/base/errors.hpp"
#include "solver/base/text.hpp"

namespace savflow {
namespace {

/// A LinearMap in the shape that Eigen's solvers ask of a matrix and of a preconditioner.
struct Operator {
  const LinearMap& map;
  Eigen::Index size;

  Eigen::Index cols() const { return size; }
  Eigen::VectorXd solve(const Eigen::VectorXd& in) const {
    Eigen::VectorXd out(size);
    map(std::span(in.data(), size), std::span(out.data(), size));
    return out;
  }
  Eigen::VectorXd operator*(const Eigen::VectorXd& in) const { return solve(in); }
};

}  // namespace

std::vector<double> solveByConjugateGradients(const SparseMatrix& matrix, const std::vector<double>& load,
                                              const SharedRows& shared) {
  const int rows = shared.owned.value_or(matrix.rowCount());
  const auto product = [&](const auto& a, const auto& b) {
    return shared.ranks.sum(a.head(rows).dot(b.head(rows)));
  };
  const auto spread = [&](Eigen::VectorXd& vector) {
    if (shared.spread) shared.spread(std::span(vector.data(), vector.size()));
  };
  Eigen::VectorXd rest = Eigen::VectorXd::Map(load.data(), rows), scales = Eigen::VectorXd::Ones(rows),
                  image(rows);
  Eigen::VectorXd x = Eigen::VectorXd::Zero(matrix.rowCount()), direction = x;
  for (int row = 0; row < rows; ++row)
    for (int entry = matrix.start[row]; entry < matrix.start[row + 1]; ++entry)
      if (matrix.index[entry] == row && matrix.value[entry] != 0) scales[row] = 1 / matrix.value[entry];
  const double whole = product(rest, rest), mostSteps = 2 * shared.ranks.sum(1.0 * rows);
  if (!std::isfinite(whole)) x.setConstant(NAN);
  double left = whole, scaledBefore = 1;
  int steps = 0;
  for (; left > 1e-26 * whole && steps < mostSteps; ++steps) {
    const double scaled = product(rest, rest.cwiseProduct(scales));
    direction.head(rows) =
        rest.cwiseProduct(scales) + scaled / std::exchange(scaledBefore, scaled) * direction.head(rows);
    spread(direction);
    for (int row = 0; row < rows; ++row) image[row] = matrix.rowTimes(row, direction.data());
    const double length = scaled / product(direction, image);
    x += length * direction;
    rest -= length * image;
    left = product(rest, rest);
  }
  // Round-off may keep it from the last digits that were asked for.
  if (left > 1e-16 * whole)
    throw InputError("An iteration on the mesh does not converge: its residual is still " +
                         roundedText(std::sqrt(left / whole), 2) + " after " + std::to_string(steps) +
                         " steps. Mend the mesh's flattest cells.",
                     "mesh");
  return {x.begin(), x.end()};
}

bool solveByBiCgStab(const LinearMap& matrix, const LinearMap& preconditioner, std::span<const double> load,
                     std::span<double> x, double tolerance) {
  const auto size = static_cast<Eigen::Index>(load.size());
  const Eigen::VectorXd right = Eigen::Map<const Eigen::VectorXd>(load.data(), size);
  Eigen::Map<Eigen::VectorXd> result(x.data(), size);
  if (right.isZero(0)) {
    result.setZero();
    return true;
  }
  Eigen::VectorXd iterate = result;
  Eigen::Index iterations = 1000;
  double error = tolerance;
  Eigen::internal::bicgstab(Operator{matrix, size}, right, iterate, Operator{preconditioner, size},
                            iterations, error);
  result = iterate;
  return error <= tolerance;
}

}  // namespace savflow
