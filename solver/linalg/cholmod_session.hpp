#pragma once

#include <cholmod.h>

#include <algorithm>
#include <new>
#include <stdexcept>
#include <string>
#include <vector>

#include "solver/linalg/sparse_matrix.hpp"

namespace savflow {

/// CHOLMOD's analysis of a matrix in its given order, with 64-bit indices, since factors outgrow 32.
class CholmodSession {
 public:
  using Index = SuiteSparse_long;

  explicit CholmodSession(const Pattern& upper)
      : start_(upper.start.begin(), upper.start.end()), index_(upper.index.begin(), upper.index.end()) {
    cholmod_l_start(&common);
    common.print = 0;
    common.nmethods = 1;
    common.method[0].ordering = CHOLMOD_NATURAL;
  }
  ~CholmodSession() {
    cholmod_l_free_factor(&factor, &common);
    cholmod_l_finish(&common);
  }
  CholmodSession(const CholmodSession&) = delete;
  CholmodSession& operator=(const CholmodSession&) = delete;

  /// The rows of the upper triangle are the columns of the lower one.
  cholmod_sparse matrix(const double* values = nullptr) {
    cholmod_sparse view{};
    view.nrow = view.ncol = start_.size() - 1;
    view.nzmax = index_.size();
    view.p = start_.data();
    view.i = index_.data();
    view.x = const_cast<double*>(values);
    view.stype = -1;
    view.itype = CHOLMOD_LONG;
    view.xtype = values != nullptr ? CHOLMOD_REAL : CHOLMOD_PATTERN;
    view.dtype = CHOLMOD_DOUBLE;
    view.packed = 1;
    return view;
  }

  void analyse() {
    cholmod_sparse view = matrix();
    factor = cholmod_l_analyze(&view, &common);
    check();
  }

  /// `columns` is [count][size].
  void solveInPlace(double* columns, int count) {
    cholmod_dense loads{};
    loads.nrow = loads.d = factor->n;
    loads.ncol = count;
    loads.nzmax = factor->n * count;
    loads.x = columns;
    loads.xtype = CHOLMOD_REAL;
    cholmod_dense* solutions = cholmod_l_solve(CHOLMOD_A, factor, &loads, &common);
    check();
    std::copy_n(static_cast<const double*>(solutions->x), loads.nzmax, columns);
    cholmod_l_free_dense(&solutions, &common);
  }

  void check() const {
    if (common.status == CHOLMOD_OUT_OF_MEMORY) throw std::bad_alloc();
    if (common.status != CHOLMOD_OK)
      throw std::runtime_error("CHOLMOD failed with status " + std::to_string(common.status) + ".");
  }

  cholmod_common common{};
  cholmod_factor* factor = nullptr;

 private:
  std::vector<Index> start_, index_;
};

}  // namespace savflow
