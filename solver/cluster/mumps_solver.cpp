#include <dmumps_c.h>
#include <mpi.h>

#include <exception>
#include <new>
#include <numeric>
#include <utility>

#include "solver/cluster/mpi_cluster.hpp"

namespace savflow {
namespace {

class MumpsSolver final : public TwoSolveSolver {
 public:
  MumpsSolver(const Pattern& upper, std::vector<int> unknowns)
      : TwoSolveSolver(std::move(unknowns)), order_(size()) {
    mumps_.sym = 2;  // Symmetric, not definite
    mumps_.par = 1;  // Rank 0 works too.
    mumps_.comm_fortran = MPI_Comm_c2f(MPI_COMM_WORLD);
    call(Job::Start);
    control(1) = control(2) = control(3) = control(4) = 0;  // No output
    control(6) = 0;                                         // No permutation by the values
    control(7) = control(12) = 1;                           // The order is given.
    // MUMPS reorders within its fronts, and so may meet a pressure early. Unpivoted, that costs seven digits.
    control(8) = 7;
    mumps_.cntl[0] = 1e-2;
    control(13) = 1;   // The root front stays symmetric, which halves it.
    control(14) = 10;  // Per cent of spare workspace
    control(18) = 3;   // Each rank gives its own entries.

    // MUMPS counts from 1.
    std::iota(order_.begin(), order_.end(), 1);
    rows_.reserve(upper.index.size());
    columns_.reserve(upper.index.size());
    for (int row = 0; row < upper.rowCount(); ++row) {
      for (const int column : upper.row(row)) {
        rows_.push_back(row + 1);
        columns_.push_back(column + 1);
      }
    }
    mumps_.n = static_cast<MUMPS_INT>(size());
    mumps_.perm_in = order_.data();
    mumps_.nnz_loc = static_cast<MUMPS_INT8>(rows_.size());
    mumps_.irn_loc = rows_.data();
    mumps_.jcn_loc = columns_.data();
    call(Job::Analyse);
  }

  // Ending is collective. While an exception unwinds, the other ranks may be elsewhere, and all are about to
  // be ended.
  ~MumpsSolver() override {
    mumps_.job = static_cast<int>(Job::End);
    if (std::uncaught_exceptions() == 0) dmumps_c(&mumps_);
  }
  MumpsSolver(const MumpsSolver&) = delete;
  MumpsSolver& operator=(const MumpsSolver&) = delete;

  std::size_t factorEntries() const override {
    const long entries = mumps_.infog[19];
    return entries < 0 ? -entries * 1'000'000 : entries;
  }
  double factorBytes() const override { return 1e6 * mumps_.info[14]; }

  void factorize(const SparseMatrix& upper, const Progress& progress) override {
    constexpr int mostSpareWorkspace = 320;
    if (progress.report) progress.report("Factorising", -1);
    mumps_.a_loc = const_cast<double*>(upper.value.data());
    for (run(Job::Factorize); workspaceTooSmall() && control(14) < mostSpareWorkspace; run(Job::Factorize))
      control(14) *= 2;
    mumps_.a_loc = nullptr;
    check();
  }

 private:
  enum class Job { End = -2, Start = -1, Analyse = 1, Factorize = 2, Solve = 3 };

  void solveInPlace(double* columns, int count) override {
    mumps_.rhs = columns;
    mumps_.nrhs = count;
    mumps_.lrhs = mumps_.n;
    call(Job::Solve);
    for (int k = 0; k < count; ++k) MPI_Bcast(columns + k * size(), mumps_.n, MPI_DOUBLE, 0, MPI_COMM_WORLD);
  }

  /// ICNTL, numbered as in MUMPS's manual.
  MUMPS_INT& control(int number) { return mumps_.icntl[number - 1]; }
  int status() const { return mumps_.infog[0]; }
  bool workspaceTooSmall() const {
    return status() == -8 || status() == -9 || status() == -17 || status() == -20;
  }

  void run(Job job) {
    mumps_.job = static_cast<int>(job);
    dmumps_c(&mumps_);
  }
  void check() const {
    if (status() == -5 || status() == -7 || status() == -13) throw std::bad_alloc();
    if (status() < 0)
      throw std::runtime_error("MUMPS failed with INFOG(1) = " + std::to_string(status()) +
                               " and INFOG(2) = " + std::to_string(mumps_.infog[1]) + ".");
  }
  void call(Job job) {
    run(job);
    check();
  }

  DMUMPS_STRUC_C mumps_{};
  std::vector<MUMPS_INT> order_, rows_, columns_;
};

}  // namespace

std::unique_ptr<LinearSolver> makeMumpsSolver(const Pattern& upper, std::vector<int> unknowns) {
  return std::make_unique<MumpsSolver>(upper, std::move(unknowns));
}

}  // namespace savflow
