#pragma once

#include <span>
#include <vector>

namespace savflow {

/// Compressed rows: row i has the columns index[start[i]] ... index[start[i + 1] - 1].
struct Pattern {
  std::vector<int> start{0};
  std::vector<int> index;

  int rowCount() const { return static_cast<int>(start.size()) - 1; }
  std::span<const int> row(int i) const { return {index.data() + start[i], index.data() + start[i + 1]}; }
  /// The position of an entry that exists, in a row whose columns are sorted.
  int find(int i, int column) const;
  void endRow();
};

/// Joins any two of `size` items that share a group, and each item in a group to itself. Rows are sorted.
/// `groups` is [groupCount][groupSize].
Pattern connect(int size, std::span<const int> groups, int groupSize);

struct SparseMatrix : Pattern {
  std::vector<double> value;

  void add(int column, double entry) {
    index.push_back(column);
    value.push_back(entry);
  }
  double rowTimes(int i, const double* x) const {
    double sum = 0;
    for (int entry = start[i]; entry < start[i + 1]; ++entry) sum += value[entry] * x[index[entry]];
    return sum;
  }
  /// y = A x, for vectors of [rowCount][components].
  void multiply(const double* x, double* y, int components = 1) const;
};

/// The entries of a vector that are not zero.
struct SparseVector {
  SparseVector() = default;
  explicit SparseVector(std::span<const double> dense);

  /// The entries of `x` are `stride` apart.
  double dot(const double* x, int stride = 1) const {
    double sum = 0;
    for (std::size_t k = 0; k < index.size(); ++k) sum += value[k] * x[index[k] * stride];
    return sum;
  }

  std::vector<int> index;
  std::vector<double> value;
};

}  // namespace savflow
