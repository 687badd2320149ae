#include "solver/linalg/arnoldi.hpp"

// GCC 12 sees a use after free in Eigen's resize(), where there is none.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic ignored "-Wuse-after-free"
#endif
#include <Spectra/GenEigsSolver.h>

#include <algorithm>

namespace savflow {
namespace {

struct Product {
  using Scalar = double;

  Eigen::Index rows() const { return static_cast<Eigen::Index>(size); }
  Eigen::Index cols() const { return rows(); }
  // NOLINTNEXTLINE(readability-identifier-naming): Spectra's name
  void perform_op(const double* in, double* out) const { matrix({in, size}, {out, size}); }

  const LinearMap& matrix;
  std::size_t size;
};

struct Solver : Spectra::GenEigsSolver<Product> {
  using GenEigsSolver::GenEigsSolver;
  // Spectra's own accessors give only those that converged.
  using GenEigsSolver::m_fac;
  using GenEigsSolver::m_ritz_val;
  using GenEigsSolver::m_ritz_vec;
};

}  // namespace

std::vector<Eigenpair> dominantEigenpairs(const LinearMap& matrix, std::span<const double> start, int count,
                                          double tolerance, int mostProducts) {
  Product product{matrix, start.size()};
  const Eigen::Index wanted = std::min<Eigen::Index>(count, product.rows() - 2),
                     basis = std::min<Eigen::Index>(2 * wanted + 8, product.rows());
  Solver solver(product, wanted, basis);
  solver.init(start.data());
  solver.compute(Spectra::SortRule::LargestMagn, 1 + mostProducts / (basis - wanted), tolerance);

  const Eigen::VectorXcd converged = solver.eigenvalues(), values = solver.m_ritz_val.head(wanted);
  std::vector<Eigenpair> pairs;
  for (Eigen::Index k = 0; k < wanted; ++k) {
    if (values[k].imag() < 0 && (values.array() == std::conj(values[k])).any()) continue;
    const Eigen::VectorXd real = solver.m_fac.matrix_V() * solver.m_ritz_vec.col(k).real(),
                          imaginary = solver.m_fac.matrix_V() * solver.m_ritz_vec.col(k).imag();
    pairs.push_back({values[k],
                     {real.begin(), real.end()},
                     {imaginary.begin(), imaginary.end()},
                     (converged.array() == values[k]).any()});
  }
  return pairs;
}

}  // namespace savflow
