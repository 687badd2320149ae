#pragma once

#include <memory>
#include <vector>

#include "solver/linalg/sparse_matrix.hpp"

namespace savflow {

class CholmodSession;

/// CHOLMOD's own ordering and factor, for the scalar problems of a run's set-up. They are too small to share
/// among threads or ranks, and so give the same result on any number of them.
class SmallCholesky {
 public:
  /// Symmetric, and stored whole.
  explicit SmallCholesky(const Pattern& pattern);
  ~SmallCholesky();

  /// The values of a positive definite matrix of that pattern. Returns false if it is not.
  bool factorize(const std::vector<double>& values);
  std::vector<double> solve(std::vector<double> load);

 private:
  std::unique_ptr<CholmodSession> session_;
};

}  // namespace savflow
