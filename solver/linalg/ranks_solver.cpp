#include <algorithm>
#include <utility>
#include "solver/linalg/linear_solver.hpp"
#include "solver/linalg/petsc.hpp"

namespace savflow {

namespace {

class RanksSolver final : public TwoSolveSolver {
 public:
  RanksSolver(const Pattern& upper, std::vector<int> owned, std::unique_ptr<Halo> halo, Ranks ranks)
      : TwoSolveSolver(std::move(owned), ranks),
        halo_(std::move(halo)),
        factor_(halo_->factor(upper, true)) {}

  std::size_t factorEntries() const override { return factor_->entries(); }
  double factorBytes() const override { return factor_->bytes(); }
  void factorize(const SparseMatrix& upper, const Progress& progress) override {
    renew(upper, {}, true, progress);
  }
  void factorizeLu(const SparseMatrix& upper, std::span<const double> lower,
                   const Progress& progress) override {
    renew(upper, lower, false, progress);
  }

 private:
  void renew(const SparseMatrix& upper, std::span<const double> lower, bool symmetric,
             const Progress& progress) {
    if (progress.report) progress.report("Factorising", -1);
    if (std::exchange(symmetric_, symmetric) != symmetric) {
      factor_.reset();
      factor_ = halo_->factor(upper, symmetric);
    }
    factor_->factorize(upper, lower);
  }
  void solveInPlace(double* columns, int count, bool transposed) override {
    factor_->solve(columns, count, transposed);
  }

  std::unique_ptr<Halo> halo_;
  std::unique_ptr<SharedFactor> factor_;
  bool symmetric_ = true;
};

}  // namespace

std::unique_ptr<LinearSolver> makeRanksSolver(const Pattern& upper, const std::vector<int>& unknowns,
                                              std::span<const int> keys, int keyCount, Ranks ranks) {
  std::unique_ptr<Halo> halo = makeHalo(keys, keyCount, true);
  std::vector<int> owned = halo->owned;
  for (int& row : owned) row = unknowns[row];
  return std::make_unique<RanksSolver>(upper, std::move(owned), std::move(halo), ranks);
}

}  // namespace savflow
