#include "solver/linalg/small_cholesky.hpp"

#include "solver/linalg/blas.hpp"
#include "solver/linalg/cholmod_session.hpp"

namespace savflow {

SmallCholesky::SmallCholesky(const Pattern& pattern) : session_(std::make_unique<CholmodSession>(pattern)) {
  prepareBlas();
  session_->common.method[0].ordering = CHOLMOD_AMD;
  // The supernodal code starts threads of its own, which pay only for far more work than CHOLMOD supposes.
  session_->common.supernodal_switch = 400;
  session_->analyse();
}

SmallCholesky::~SmallCholesky() = default;

bool SmallCholesky::factorize(const std::vector<double>& values) {
  cholmod_sparse matrix = session_->matrix(values.data());
  cholmod_l_factorize(&matrix, session_->factor, &session_->common);
  if (session_->common.status == CHOLMOD_NOT_POSDEF) return false;
  session_->check();
  return true;
}

std::vector<double> SmallCholesky::solve(std::vector<double> load) {
  session_->solveInPlace(load.data(), 1);
  return load;
}

}  // namespace savflow
