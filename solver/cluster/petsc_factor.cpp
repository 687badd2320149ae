#include <algorithm>
#include <optional>
#include <utility>
#include "solver/cluster/petsc_halo.hpp"

namespace savflow {

namespace {

class PetscFactor final : public SharedFactor {
 public:
  PetscFactor(PetscHalo& halo, const Pattern& upper, bool symmetric) : halo_(halo), symmetric_(symmetric) {
    makeRoom(upper);
    assemble(upper, [](int, bool) { return 1.0; });
    check(MatCreateVecs(matrix_.object, &answer_.object, &load_.object));
    analyse();
  }

  std::size_t entries() const override {
    const long entries = info(MatMumpsGetInfog, 20);
    return entries < 0 ? -entries * 1'000'000 : entries;
  }
  double bytes() const override { return 1e6 * info(MatMumpsGetInfo, 15); }

  void factorize(const SparseMatrix& upper, std::span<const double> lower) override {
    constexpr int mostSpareWorkspace = 320;
    check(MatZeroEntries(matrix_.object));
    assemble(upper, [&](int entry, bool mirrored) { return mirrored ? lower[entry] : upper.value[entry]; });
    for (;;) {
      check((symmetric_ ? MatCholeskyFactorNumeric : MatLUFactorNumeric)(factor_->object, matrix_.object,
                                                                         &settings_));
      const int status = info(MatMumpsGetInfog, 1);
      const bool cramped = status == -8 || status == -9 || status == -17 || status == -20;
      if (!cramped || spareWorkspace_ >= mostSpareWorkspace) return requireSuccess();
      spareWorkspace_ *= 2;
      analyse();
    }
  }

  void solve(double* columns, int count, bool transposed) override {
    const auto size = static_cast<PetscInt>(halo_.owned.size());
    if (count > 1) {
      Owned<Mat, MatDestroy> loads, answers;
      std::vector<double> copy(columns, columns + static_cast<std::ptrdiff_t>(size) * count);
      check(MatCreateDense(halo_.communicator, size, PETSC_DECIDE, PETSC_DETERMINE, count, copy.data(),
                           &loads.object));
      check(MatCreateDense(halo_.communicator, size, PETSC_DECIDE, PETSC_DETERMINE, count, columns,
                           &answers.object));
      return check(MatMatSolve(factor_->object, loads.object, answers.object));
    }
    double* entries = nullptr;
    check(VecGetArray(load_.object, &entries));
    std::copy_n(columns, size, entries);
    check(VecRestoreArray(load_.object, &entries));
    check((transposed && !symmetric_ ? MatSolveTranspose : MatSolve)(factor_->object, load_.object,
                                                                     answer_.object));
    check(VecGetArray(answer_.object, &entries));
    std::copy_n(entries, size, columns);
    check(VecRestoreArray(answer_.object, &entries));
  }

 private:
  /// Calls visit(row, column, entry, mirrored) in the halo's items, for each entry that PETSc stores.
  template <class Visit>
  void visitRow(const Pattern& upper, int row, const Visit& visit) const {
    for (int entry = upper.start[row]; entry < upper.start[row + 1]; ++entry) {
      const int column = upper.index[entry];
      if (!symmetric_ || halo_.rows[row] <= halo_.rows[column]) visit(row, column, entry, false);
      if (symmetric_ ? halo_.rows[row] > halo_.rows[column] : row != column)
        visit(column, row, entry, !symmetric_);
    }
  }

  void makeRoom(const Pattern& upper) {
    // For each item: the most entries that it has in its owner's columns, and in others.
    std::vector<double> counts(2 * halo_.rows.size());
    for (int item = 0; item < upper.rowCount(); ++item)
      visitRow(upper, item, [&](int row, int column, int, bool) {
        ++counts[2 * row];
        if (halo_.isGhost[row] || halo_.isGhost[column]) ++counts[2 * row + 1];
      });
    halo_.sum(counts.data(), 2);
    PetscInt size = static_cast<PetscInt>(halo_.owned.size()), whole = 0;
    MPI_Allreduce(&size, &whole, 1, MPIU_INT, MPI_SUM, halo_.communicator);
    std::vector<PetscInt> own, others;
    for (const int item : halo_.owned) {
      own.push_back(std::min(static_cast<PetscInt>(counts[2 * item]), size));
      others.push_back(std::min(static_cast<PetscInt>(counts[2 * item + 1]), whole - size));
    }
    check(MatCreate(halo_.communicator, &matrix_.object));
    check(MatSetSizes(matrix_.object, size, size, whole, whole));
    check(MatSetType(matrix_.object, symmetric_ ? MATSBAIJ : MATAIJ));
    check(MatXAIJSetPreallocation(matrix_.object, 1, own.data(), others.data(), own.data(), others.data()));
  }

  template <class Value>
  void assemble(const Pattern& upper, const Value& value) {
    std::vector<std::pair<PetscInt, double>> sorted;
    std::vector<PetscInt> columns;
    std::vector<double> values;
    for (int item = 0; item < upper.rowCount(); ++item) {
      sorted.clear();
      visitRow(upper, item, [&](int row, int column, int entry, bool mirrored) {
        if (row == item)
          sorted.emplace_back(halo_.rows[column], value(entry, mirrored));
        else
          check(MatSetValue(matrix_.object, halo_.rows[row], halo_.rows[column], value(entry, mirrored),
                            ADD_VALUES));
      });
      std::ranges::sort(sorted);
      columns.resize(sorted.size());
      values.resize(sorted.size());
      for (std::size_t k = 0; k < sorted.size(); ++k) std::tie(columns[k], values[k]) = sorted[k];
      check(MatSetValues(matrix_.object, 1, &halo_.rows[item], static_cast<PetscInt>(sorted.size()),
                         columns.data(), values.data(), ADD_VALUES));
    }
    check(MatAssemblyBegin(matrix_.object, MAT_FINAL_ASSEMBLY));
    check(MatAssemblyEnd(matrix_.object, MAT_FINAL_ASSEMBLY));
  }

  void analyse() {
    Mat& factor = factor_.emplace().object;
    check(MatGetFactor(matrix_.object, MATSOLVERMUMPS, symmetric_ ? MAT_FACTOR_CHOLESKY : MAT_FACTOR_LU,
                       &factor));
    // ICNTL, as in MUMPS's manual: no permutation by the values, the order of PORD, which repeats exactly,
    // the scaling, a root front that stays symmetric, and the per cent of spare workspace.
    for (const auto& [control, value] :
         {std::pair{6, 0}, {7, 4}, {8, 7}, {12, 1}, {13, 1}, {14, spareWorkspace_}})
      check(MatMumpsSetIcntl(factor, control, value));
    // MUMPS may meet a pressure before its velocities. Unpivoted, that costs seven digits.
    check(MatMumpsSetCntl(factor, 1, 1e-2));
    check(MatFactorInfoInitialize(&settings_));
    check(symmetric_ ? MatCholeskyFactorSymbolic(factor, matrix_.object, nullptr, &settings_)
                     : MatLUFactorSymbolic(factor, matrix_.object, nullptr, nullptr, &settings_));
    requireSuccess();
  }

  int info(PetscErrorCode (*get)(Mat, PetscInt, PetscInt*), int number) const {
    PetscInt value = 0;
    check(get(factor_->object, number, &value));
    return value;
  }

  void requireSuccess() const {
    const int status = info(MatMumpsGetInfog, 1);
    if (status == -5 || status == -7 || status == -13) throw std::bad_alloc();
    if (status < 0)
      throw std::runtime_error("MUMPS failed with INFOG(1) = " + std::to_string(status) +
                               " and INFOG(2) = " + std::to_string(info(MatMumpsGetInfog, 2)) + ".");
  }

  PetscHalo& halo_;
  bool symmetric_;
  int spareWorkspace_ = 10;
  MatFactorInfo settings_{};
  Owned<Mat, MatDestroy> matrix_;
  Owned<Vec, VecDestroy> load_, answer_;
  std::optional<Owned<Mat, MatDestroy>> factor_;
};

}  // namespace

// Only ranks have one, and they call PETSc from one thread.
std::unique_ptr<SharedFactor> PetscHalo::factor(const Pattern& upper, bool symmetric) {
  return std::make_unique<PetscFactor>(*this, upper, symmetric);
}

}  // namespace savflow
