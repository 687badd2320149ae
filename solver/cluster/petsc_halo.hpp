#pragma once

#include <petscksp.h>
#include <petscsf.h>
#include <exception>
#include <mutex>
#include <new>
#include <stdexcept>
#include <string>
#include "solver/linalg/petsc.hpp"

namespace savflow {

/// PETSc serves one thread at a time, and a window may have several runs.
inline std::recursive_mutex petscMutex;

inline void check(PetscErrorCode code) {
  if (code == PETSC_ERR_MEM) throw std::bad_alloc();
  if (code == 0) return;
  const char* text = nullptr;
  PetscErrorMessage(code, &text, nullptr);
  throw std::runtime_error(std::string("PETSc failed: ") + (text != nullptr ? text : "for no known reason") +
                           '.');
}

template <class Object, PetscErrorCode (*Destroy)(Object*)>
class Owned {
 public:
  Owned() = default;
  // While an exception unwinds, the other ranks may be elsewhere, and all are about to be ended.
  ~Owned() {
    const std::lock_guard lock(petscMutex);
    int ranks = 1;
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    if (ranks == 1 || std::uncaught_exceptions() == 0) Destroy(&object);
  }
  Owned(const Owned&) = delete;
  Owned& operator=(const Owned&) = delete;

  Object object = nullptr;
};

class PetscHalo final : public Halo {
 public:
  PetscHalo(std::span<const int> items, int count, MPI_Comm ranks);
  std::unique_ptr<Multigrid> multigrid(const SparseMatrix& share) override;
  std::unique_ptr<SharedFactor> factor(const Pattern& upper, bool symmetric) override;

  MPI_Comm communicator;
  std::vector<PetscInt> rows;  ///< For each item, in PETSc's vectors and matrices.

 private:
  void sumShared(std::span<double> values, int components) override;

  Owned<PetscSF, PetscSFDestroy> forest_;  ///< From the ghosts to their owners, by places in `shared`.
  std::vector<double> sums_;
};

}  // namespace savflow
