#include <algorithm>
#include <optional>
#include <utility>

#include "solver/linalg/cholmod_session.hpp"
#include "solver/linalg/linear_solver.hpp"
#include "solver/linalg/umfpack_factor.hpp"

namespace savflow {
namespace {

class CholmodSolver final : public TwoSolveSolver {
 public:
  CholmodSolver(const Pattern& upper, std::vector<int> unknowns)
      : TwoSolveSolver(std::move(unknowns)), session_(upper) {
    session_.common.supernodal = CHOLMOD_SIMPLICIAL;
    session_.analyse();
  }

  std::size_t factorEntries() const override { return static_cast<std::size_t>(session_.common.lnz); }
  double factorBytes() const override {
    return session_.common.lnz * (sizeof(double) + sizeof(CholmodSession::Index));
  }

  void factorize(const SparseMatrix& upper, const Progress& progress) override {
    progress.update("Factorising");
    lu_.reset();
    cholmod_sparse matrix = session_.matrix(upper.value.data());
    cholmod_l_factorize(&matrix, session_.factor, &session_.common);
    session_.check();
  }

  void factorizeLu(const SparseMatrix& upper, std::span<const double> lower,
                   const Progress& progress) override {
    progress.update("Factorising");
    lu_.emplace(upper, lower);
  }

 private:
  void solveInPlace(double* columns, int count, bool transposed) override {
    if (!lu_) return session_.solveInPlace(columns, count);
    for (int k = 0; k < count; ++k) lu_->solveInPlace({columns + k * size(), size()}, transposed);
  }

  CholmodSession session_;
  std::optional<UmfpackFactor> lu_;
};

}  // namespace

std::unique_ptr<LinearSolver> makeCholmodSolver(const Pattern& upper, std::vector<int> unknowns) {
  return std::make_unique<CholmodSolver>(upper, std::move(unknowns));
}

}  // namespace savflow
