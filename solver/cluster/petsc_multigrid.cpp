#include <algorithm>
#include "solver/cluster/petsc_halo.hpp"

namespace savflow {

namespace {

/// hypre's BoomerAMG.
class PetscMultigrid final : public Multigrid {
 public:
  PetscMultigrid(PetscHalo& halo, const SparseMatrix& share) : halo_(halo) {
    const auto size = static_cast<PetscInt>(halo.owned.size());
    std::vector<PetscInt> rows, columns;
    std::vector<double> values;
    for (int row = 0; row < share.rowCount(); ++row)
      for (int entry = share.start[row]; entry < share.start[row + 1]; ++entry) {
        if (share.value[entry] == 0) continue;
        rows.push_back(halo.rows[row]);
        columns.push_back(halo.rows[share.index[entry]]);
        values.push_back(share.value[entry]);
      }
    Owned<Mat, MatDestroy> matrix;
    check(MatCreate(halo.communicator, &matrix.object));
    check(MatSetSizes(matrix.object, size, size, PETSC_DETERMINE, PETSC_DETERMINE));
    check(MatSetType(matrix.object, MATAIJ));
    check(MatSetPreallocationCOO(matrix.object, static_cast<PetscCount>(values.size()), rows.data(),
                                 columns.data()));
    check(MatSetValuesCOO(matrix.object, values.data(), INSERT_VALUES));
    check(MatCreateVecs(matrix.object, &answer_.object, &load_.object));
    check(PCCreate(halo.communicator, &cycle_.object));
    check(PCSetOperators(cycle_.object, matrix.object, matrix.object));
    check(PCSetType(cycle_.object, PCHYPRE));
    check(PCSetFromOptions(cycle_.object));
    check(PCSetUp(cycle_.object));
  }

  void cycle(std::span<double> values) override {
    const std::lock_guard lock(petscMutex);
    double* entries = nullptr;
    check(VecGetArray(load_.object, &entries));
    std::ranges::transform(halo_.owned, entries, [&](int item) { return values[item]; });
    check(VecRestoreArray(load_.object, &entries));
    check(PCApply(cycle_.object, load_.object, answer_.object));
    check(VecGetArray(answer_.object, &entries));
    for (std::size_t k = 0; k < halo_.owned.size(); ++k) values[halo_.owned[k]] = entries[k];
    check(VecRestoreArray(answer_.object, &entries));
    for (const int item : halo_.ghosts) values[item] = 0;
    halo_.sum(values.data());
  }

 private:
  PetscHalo& halo_;
  Owned<Vec, VecDestroy> load_, answer_;
  Owned<PC, PCDestroy> cycle_;
};

}  // namespace

std::unique_ptr<Multigrid> PetscHalo::multigrid(const SparseMatrix& share) {
  const std::lock_guard lock(petscMutex);
  return std::make_unique<PetscMultigrid>(*this, share);
}

}  // namespace savflow
