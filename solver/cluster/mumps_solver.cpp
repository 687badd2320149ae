#include <dmumps_c.h>
#include <mpi.h>

#include <exception>
#include <new>
#include <numeric>
#include <optional>
#include <utility>

#include "solver/cluster/mpi_cluster.hpp"

namespace savflow {
namespace {

/// One instance of MUMPS, which is either symmetric or not for all its life.
class Mumps {
 public:
  Mumps(const Pattern& upper, bool symmetric) : order_(upper.rowCount()) {
    mumps_.sym = symmetric ? 2 : 0;  // Not definite
    mumps_.par = 1;                  // Rank 0 works too.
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
        if (symmetric || column == row) continue;
        rows_.push_back(column + 1);
        columns_.push_back(row + 1);
      }
    }
    mumps_.n = upper.rowCount();
    mumps_.perm_in = order_.data();
    mumps_.nnz_loc = static_cast<MUMPS_INT8>(rows_.size());
    mumps_.irn_loc = rows_.data();
    mumps_.jcn_loc = columns_.data();
    call(Job::Analyse);
  }

  // Ending is collective. While an exception unwinds, the other ranks may be elsewhere, and all are about to
  // be ended.
  ~Mumps() {
    mumps_.job = static_cast<int>(Job::End);
    if (std::uncaught_exceptions() == 0) dmumps_c(&mumps_);
  }
  Mumps(const Mumps&) = delete;
  Mumps& operator=(const Mumps&) = delete;

  bool symmetric() const { return mumps_.sym != 0; }
  std::size_t factorEntries() const {
    const long entries = mumps_.infog[19];
    return entries < 0 ? -entries * 1'000'000 : entries;
  }
  double factorBytes() const { return 1e6 * mumps_.info[14]; }

  /// Without symmetry, each entry off the diagonal is followed by its mirror image.
  void factorize(std::span<const double> values, const Progress& progress) {
    constexpr int mostSpareWorkspace = 320;
    if (progress.report) progress.report("Factorising", -1);
    mumps_.a_loc = const_cast<double*>(values.data());
    for (run(Job::Factorize); workspaceTooSmall() && control(14) < mostSpareWorkspace; run(Job::Factorize))
      control(14) *= 2;
    mumps_.a_loc = nullptr;
    check();
  }

  void solveInPlace(double* columns, int count, bool transposed) {
    control(9) = transposed ? 0 : 1;
    mumps_.rhs = columns;
    mumps_.nrhs = count;
    mumps_.lrhs = mumps_.n;
    call(Job::Solve);
    for (int k = 0; k < count; ++k)
      MPI_Bcast(columns + k * order_.size(), mumps_.n, MPI_DOUBLE, 0, MPI_COMM_WORLD);
  }

 private:
  enum class Job { End = -2, Start = -1, Analyse = 1, Factorize = 2, Solve = 3 };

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

class MumpsSolver final : public TwoSolveSolver {
 public:
  MumpsSolver(const Pattern& upper, std::vector<int> unknowns)
      : TwoSolveSolver(std::move(unknowns)), mumps_(std::in_place, upper, true) {}

  std::size_t factorEntries() const override { return mumps_->factorEntries(); }
  double factorBytes() const override { return mumps_->factorBytes(); }

  void factorize(const SparseMatrix& upper, const Progress& progress) override {
    if (!mumps_->symmetric()) mumps_.emplace(upper, true);
    mumps_->factorize(upper.value, progress);
  }

  void factorizeLu(const SparseMatrix& upper, std::span<const double> lower,
                   const Progress& progress) override {
    if (mumps_->symmetric()) mumps_.emplace(upper, false);
    std::vector<double> values;
    values.reserve(2 * lower.size());
    for (int row = 0; row < upper.rowCount(); ++row) {
      for (int entry = upper.start[row]; entry < upper.start[row + 1]; ++entry) {
        values.push_back(upper.value[entry]);
        if (upper.index[entry] != row) values.push_back(lower[entry]);
      }
    }
    mumps_->factorize(values, progress);
  }

 private:
  void solveInPlace(double* columns, int count, bool transposed) override {
    mumps_->solveInPlace(columns, count, transposed);
  }

  std::optional<Mumps> mumps_;
};

}  // namespace

std::unique_ptr<LinearSolver> makeMumpsSolver(const Pattern& upper, std::vector<int> unknowns) {
  return std::make_unique<MumpsSolver>(upper, std::move(unknowns));
}

}  // namespace savflow
