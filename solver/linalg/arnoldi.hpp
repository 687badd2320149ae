#pragma once

#include <complex>
#include <span>
#include <vector>

#include "solver/linalg/krylov.hpp"

namespace savflow {

struct Eigenpair {
  std::complex<double> value;
  std::vector<double> real, imaginary;  ///< The parts of its vector.
};

struct DominantSpectrum {
  std::vector<Eigenpair> pairs;  ///< Those that converged, one of each conjugate pair, the largest first.
  double largestOpen = 0;        ///< The largest magnitude among those wanted that did not.
};

/// The `count` eigenvalues of largest magnitude, by Spectra's restarted Arnoldi method.
DominantSpectrum dominantEigenpairs(const LinearMap& matrix, std::span<const double> start, int count,
                                    double tolerance, int mostProducts);

}  // namespace savflow
