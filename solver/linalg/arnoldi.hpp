#pragma once

#include <complex>
#include <span>
#include <vector>

#include "solver/linalg/krylov.hpp"

namespace savflow {

struct Eigenpair {
  std::complex<double> value;
  std::vector<double> real, imaginary;  ///< The parts of its vector.
  bool converged = true;
};

/// The `count` eigenvalues of largest magnitude, by Spectra's restarted Arnoldi method: the largest first,
/// and one of each conjugate pair.
std::vector<Eigenpair> dominantEigenpairs(const LinearMap& matrix, std::span<const double> start, int count,
                                          double tolerance, int mostProducts);

}  // namespace savflow
