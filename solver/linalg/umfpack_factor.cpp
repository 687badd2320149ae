#include "solver/linalg/umfpack_factor.hpp"

#include <umfpack.h>

#include <array>
#include <new>
#include <stdexcept>
#include <string>

namespace savflow {
namespace {

void check(long status) {
  if (status == UMFPACK_ERROR_out_of_memory) throw std::bad_alloc();
  if (status < 0) throw std::runtime_error("UMFPACK failed with status " + std::to_string(status) + ".");
}

}  // namespace

UmfpackFactor::UmfpackFactor(const SparseMatrix& upper, std::span<const double> lower) {
  std::vector<long> rows, columns;
  std::vector<double> values;
  const auto add = [&](long row, long column, double value) {
    rows.push_back(row);
    columns.push_back(column);
    values.push_back(value);
  };
  const int size = upper.rowCount();
  for (int row = 0; row < size; ++row) {
    for (int entry = upper.start[row]; entry < upper.start[row + 1]; ++entry) {
      add(row, upper.index[entry], upper.value[entry]);
      if (upper.index[entry] != row) add(upper.index[entry], row, lower[entry]);
    }
  }
  start_.resize(size + 1);
  rows_.resize(values.size());
  values_.resize(values.size());
  check(umfpack_dl_triplet_to_col(size, size, std::ssize(values), rows.data(), columns.data(), values.data(),
                                  start_.data(), rows_.data(), values_.data(), nullptr));
  std::array<double, UMFPACK_CONTROL> control{};
  umfpack_dl_defaults(control.data());
  control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
  void* symbolic = nullptr;
  check(umfpack_dl_symbolic(size, size, start_.data(), rows_.data(), values_.data(), &symbolic,
                            control.data(), nullptr));
  const long status = umfpack_dl_numeric(start_.data(), rows_.data(), values_.data(), symbolic, &numeric_,
                                         control.data(), nullptr);
  umfpack_dl_free_symbolic(&symbolic);
  check(status);
}

UmfpackFactor::~UmfpackFactor() {
  umfpack_dl_free_numeric(&numeric_);
}

void UmfpackFactor::solveInPlace(std::span<double> column, bool transposed) const {
  const std::vector<double> load(column.begin(), column.end());
  check(umfpack_dl_solve(transposed ? UMFPACK_At : UMFPACK_A, start_.data(), rows_.data(), values_.data(),
                         column.data(), load.data(), numeric_, nullptr, nullptr));
}

}  // namespace savflow
