#pragma once

#include "solver/linalg/sparse_matrix.hpp"

#include <memory>
#include <span>
#include <vector>

namespace savflow {

// What the iterative solver takes from PETSc. It lies in a module that is loaded on first use, so that other
// runs, and programs that link the library, need neither PETSc nor MPI.

/// Algebraic multigrid for the sum of the ranks' matrices.
class Multigrid {
 public:
  virtual ~Multigrid() = default;
  /// Replaces a load by one cycle's answer to it.
  virtual void cycle(std::span<double> values) = 0;
};

/// The items of this rank, such as nodes, and which of them other ranks have too. All ranks make the same
/// calls.
class Halo {
 public:
  virtual ~Halo() = default;

  /// Adds up the ranks' shares of [item][components]. Only the shared items are sent, and only to their
  /// owners.
  template <class Number>
  void sum(Number* values, int components = 1) {
    buffer_.resize(shared.size() * components);
    for (std::size_t k = 0; k < buffer_.size(); ++k)
      buffer_[k] = values[shared[k / components] * components + k % components];
    sumShared(buffer_, components);
    for (std::size_t k = 0; k < buffer_.size(); ++k)
      values[shared[k / components] * components + k % components] = static_cast<Number>(buffer_[k]);
  }
  /// For this rank's share of a matrix on the items. The halo must outlive it.
  virtual std::unique_ptr<Multigrid> multigrid(const SparseMatrix& share) = 0;

  std::vector<int> shared;
  std::vector<int> sharers;  ///< For each of those, how many ranks have it.
  std::vector<int> ghosts;   ///< The shared items that another rank owns.

 private:
  virtual void sumShared(std::span<double> values, int components) = 0;

  std::vector<double> buffer_;
};

/// `items` are this rank's, out of `count`. Throws InputError if the module cannot be loaded.
std::unique_ptr<Halo> makeHalo(std::span<const int> items, int count, bool onRanks);
/// Whether the module is installed. It is not loaded.
bool hasPetsc();

extern "C" Halo* savflowMakeHalo(const int* items, int size, int count, bool onRanks);

}  // namespace savflow
