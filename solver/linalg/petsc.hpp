#pragma once

#include "solver/linalg/sparse_matrix.hpp"

#include <memory>
#include <span>
#include <vector>

namespace savflow {

// What ranks and the iterative solver take from PETSc. It lies in a module that is loaded on first use, so
// that other runs, and programs that link the library, need neither PETSc nor MPI.

/// Algebraic multigrid for the sum of the ranks' matrices.
class Multigrid {
 public:
  virtual ~Multigrid() = default;
  /// Replaces a load by one cycle's answer to it.
  virtual void cycle(std::span<double> values) = 0;
};

/// MUMPS's factor of the sum of the ranks' matrices.
class SharedFactor {
 public:
  virtual ~SharedFactor() = default;
  /// Over all ranks, and on this one.
  virtual std::size_t entries() const = 0;
  virtual double bytes() const = 0;
  /// The arguments are those of LinearSolver::factorizeLu(). `lower` is not read if it is symmetric.
  virtual void factorize(const SparseMatrix& upper, std::span<const double> lower) = 0;
  /// Replaces each column, [count][Halo::owned], by its solution. Only a single one may be transposed.
  virtual void solve(double* columns, int count, bool transposed) = 0;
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
    double* next = buffer_.data();
    for (const int item : shared)
      for (int c = 0; c < components; ++c) *next++ = values[item * components + c];
    sumShared(buffer_, components);
    next = buffer_.data();
    for (const int item : shared)
      for (int c = 0; c < components; ++c) values[item * components + c] = static_cast<Number>(*next++);
  }
  /// For this rank's share of a matrix on the items. The halo must outlive it.
  virtual std::unique_ptr<Multigrid> multigrid(const SparseMatrix& share) = 0;
  virtual std::unique_ptr<SharedFactor> factor(const Pattern& upper, bool symmetric) = 0;

  std::vector<int> owned;  ///< An item belongs to the last rank that has it.
  std::vector<int> shared;
  std::vector<int> sharers;   ///< For each of those, how many ranks have it.
  std::vector<int> ghosts;    ///< The shared items that another rank owns.
  std::vector<char> isGhost;  ///< For each item.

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
