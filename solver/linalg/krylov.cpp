#include "solver/linalg/krylov.hpp"

#include <Eigen/IterativeLinearSolvers>
#include <unsupported/Eigen/IterativeSolvers>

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

std::vector<double> solveByConjugateGradients(const SparseMatrix& matrix, const std::vector<double>& load) {
  using Matrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;
  const int size = matrix.rowCount();
  const Eigen::Map<const Matrix> view(size, size, matrix.start.back(), matrix.start.data(),
                                      matrix.index.data(), matrix.value.data());
  Eigen::ConjugateGradient<Matrix, Eigen::Lower | Eigen::Upper> solver(view);
  solver.setTolerance(1e-13);
  const Eigen::Map<const Eigen::VectorXd> right(load.data(), size);
  // Without this, a load that is not finite would run to the last iteration.
  if (!right.allFinite()) return load;
  const Eigen::VectorXd x = solver.solve(right);
  // Round-off may keep it from the last digits that were asked for.
  if (solver.error() > 1e-8)
    throw InputError("An iteration on the mesh does not converge: its residual is still " +
                         roundedText(solver.error(), 2) + " after " + std::to_string(solver.iterations()) +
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

KrylovOutcome solveByGmres(const LinearMap& matrix, std::span<const double> load, std::span<double> x,
                           double tolerance, int mostIterations) {
  const auto size = static_cast<Eigen::Index>(load.size());
  // Eigen begins with the product of the first guess.
  const LinearMap skippingZero = [&](std::span<const double> in, std::span<double> out) {
    if (std::ranges::any_of(in, [](double value) { return value != 0; })) return matrix(in, out);
    std::ranges::fill(out, 0.0);
  };
  struct Square : Operator {
    Eigen::Index rows() const { return size; }
  };
  const Eigen::VectorXd right = Eigen::Map<const Eigen::VectorXd>(load.data(), size);
  Eigen::VectorXd iterate = Eigen::VectorXd::Zero(size);
  Eigen::Index iterations = std::min<Eigen::Index>(mostIterations, size - 1);
  const Eigen::Index restart = iterations;
  double error = tolerance;
  Eigen::internal::gmres(Square{{skippingZero, size}}, right, iterate, Eigen::IdentityPreconditioner(),
                         iterations, restart, error);
  std::copy(iterate.begin(), iterate.end(), x.begin());
  return {static_cast<int>(iterations), error};
}

}  // namespace savflow
