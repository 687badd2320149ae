#include "solver/cluster/petsc_halo.hpp"

#include <algorithm>
#include <cstdlib>
#include <map>
#include <utility>

namespace savflow {

namespace {

// Neither is ever ended here: under mpirun the Cluster ends MPI, and a lone process needs no end.
void startPetsc() {
  if (PetscInitializeCalled != PETSC_FALSE) return;
  int started = 0;
  MPI_Initialized(&started);
  if (started == 0) {
    // Alone, Open MPI would start a daemon and search the network.
    for (const auto& [name, value] : {std::pair{"OMPI_MCA_ess_singleton_isolated", "1"},
                                      {"OMPI_MCA_btl", "self"},
                                      {"OMPI_MCA_pml", "ob1"},
                                      {"OMPI_MCA_osc", "sm"}})
      setenv(name, value, 0);
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &started);
  }
  check(PetscOptionsInsertString(nullptr,
                                 "-no_signal_handler -skip_petscrc -pc_hypre_boomeramg_coarsen_type HMIS "
                                 "-pc_hypre_boomeramg_interp_type ext+i -pc_hypre_boomeramg_P_max 4 "
                                 "-pc_hypre_boomeramg_strong_threshold 0.25 -pc_hypre_boomeramg_no_CF "
                                 "-pc_hypre_boomeramg_relax_type_all l1scaled-SOR/Jacobi "
                                 "-pc_hypre_boomeramg_relax_type_coarse Gaussian-elimination"));
  check(PetscInitializeNoArguments());
  check(PetscPushErrorHandler(PetscReturnErrorHandler, nullptr));
}

}  // namespace

PetscHalo::PetscHalo(std::span<const int> items, int count, MPI_Comm ranks) : communicator(ranks) {
  int rank = 0;
  MPI_Comm_rank(ranks, &rank);
  const auto size = static_cast<PetscInt>(items.size());
  // The ranks learn of each other through a directory of all items, which is spread over them.
  Owned<PetscLayout, PetscLayoutDestroy> layout;
  Owned<PetscSF, PetscSFDestroy> directory;
  check(PetscLayoutCreateFromSizes(ranks, PETSC_DECIDE, count, 1, &layout.object));
  check(PetscSFCreate(ranks, &directory.object));
  std::vector<PetscInt> keys(items.begin(), items.end());
  check(
      PetscSFSetGraphLayout(directory.object, layout.object, size, nullptr, PETSC_COPY_VALUES, keys.data()));
  const auto combined = [&](std::vector<PetscInt> values, MPI_Op operation) {
    std::vector<PetscInt> entries(layout.object->n);
    check(PetscSFReduceBegin(directory.object, MPIU_INT, values.data(), entries.data(), operation));
    check(PetscSFReduceEnd(directory.object, MPIU_INT, values.data(), entries.data(), operation));
    check(PetscSFBcastBegin(directory.object, MPIU_INT, entries.data(), values.data(), MPI_REPLACE));
    check(PetscSFBcastEnd(directory.object, MPIU_INT, entries.data(), values.data(), MPI_REPLACE));
    return values;
  };
  const std::vector<PetscInt> counts = combined(std::vector<PetscInt>(size, 1), MPI_SUM),
                              owners = combined(std::vector<PetscInt>(size, rank), MPI_MAX);

  std::vector<PetscInt> places(size);
  for (int item = 0; item < size; ++item) {
    (owners[item] == rank ? owned : ghosts).push_back(item);
    isGhost.push_back(owners[item] != rank ? 1 : 0);
    if (counts[item] == 1) continue;
    if (owners[item] == rank) places[item] = static_cast<PetscInt>(shared.size());
    shared.push_back(item);
    sharers.push_back(counts[item]);
  }
  places = combined(places, MPI_MAX);
  PetscInt first = 0, ownedCount = static_cast<PetscInt>(owned.size());
  MPI_Exscan(&ownedCount, &first, 1, MPIU_INT, MPI_SUM, ranks);
  rows.resize(size);
  for (PetscInt row = rank == 0 ? 0 : first; const int item : owned) rows[item] = row++;
  rows = combined(rows, MPI_MAX);

  std::vector<PetscInt> leaves;
  std::vector<PetscSFNode> roots;
  for (int k = 0; k < std::ssize(shared); ++k) {
    if (owners[shared[k]] == rank) continue;
    leaves.push_back(k);
    roots.push_back({owners[shared[k]], places[shared[k]]});
  }
  check(PetscSFCreate(ranks, &forest_.object));
  check(PetscSFSetGraph(forest_.object, static_cast<PetscInt>(shared.size()),
                        static_cast<PetscInt>(leaves.size()), leaves.data(), PETSC_COPY_VALUES, roots.data(),
                        PETSC_COPY_VALUES));
  check(PetscSFSetUp(forest_.object));
}

void PetscHalo::sumShared(std::span<double> values, int components) {
  if (communicator == PETSC_COMM_SELF) return;
  const std::lock_guard lock(petscMutex);
  static std::map<int, MPI_Datatype> types{{1, MPIU_REAL}};
  const auto [type, isNew] = types.try_emplace(components);
  if (isNew) {
    MPI_Type_contiguous(components, MPIU_REAL, &type->second);
    MPI_Type_commit(&type->second);
  }
  sums_.assign(values.begin(), values.end());
  check(PetscSFReduceBegin(forest_.object, type->second, values.data(), sums_.data(), MPI_SUM));
  check(PetscSFReduceEnd(forest_.object, type->second, values.data(), sums_.data(), MPI_SUM));
  std::ranges::copy(sums_, values.begin());
  check(PetscSFBcastBegin(forest_.object, type->second, sums_.data(), values.data(), MPI_REPLACE));
  check(PetscSFBcastEnd(forest_.object, type->second, sums_.data(), values.data(), MPI_REPLACE));
}

Halo* savflowMakeHalo(const int* items, int size, int count, bool onRanks) {
  const std::lock_guard lock(petscMutex);
  startPetsc();
  return new PetscHalo({items, static_cast<std::size_t>(size)}, count,
                       onRanks ? PETSC_COMM_WORLD : PETSC_COMM_SELF);
}

}  // namespace savflow
