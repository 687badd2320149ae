#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace savflow {

/// Numbers sets of up to four vertices (edges, facets, cells) in the order in which they are first seen.
class SimplexTable {
 public:
  using Key = std::array<int, 4>;

  static Key key(std::span<const int> vertices) {
    Key sorted{-1, -1, -1, -1};
    std::copy(vertices.begin(), vertices.end(), sorted.begin());
    for (const auto& [i, j] : {std::pair{0, 1}, {2, 3}, {0, 2}, {1, 3}, {1, 2}})
      if (sorted[i] < sorted[j]) std::swap(sorted[i], sorted[j]);
    return sorted;
  }
  static Key key(int a, int b) { return {std::max(a, b), std::min(a, b), -1, -1}; }

  /// The key's number, and whether it is new.
  std::pair<int, bool> insert(const Key& vertices) {
    if (2 * keys_.size() >= slots_.size()) grow();
    int& number = slots_[slot(vertices)];
    if (number >= 0) return {number, false};
    number = size();
    keys_.push_back(vertices);
    return {number, true};
  }

  /// The key's number, or -1.
  int find(const Key& vertices) const { return slots_.empty() ? -1 : slots_[slot(vertices)]; }
  int size() const { return static_cast<int>(keys_.size()); }

 private:
  std::size_t slot(const Key& vertices) const {
    std::uint64_t hash = 0;
    for (const int vertex : vertices)
      hash = (hash + static_cast<std::uint32_t>(vertex)) * 0x9E3779B97F4A7C15U;
    const std::size_t mask = slots_.size() - 1;
    std::size_t at = (hash >> 32U) & mask;
    while (slots_[at] >= 0 && keys_[slots_[at]] != vertices) at = (at + 1) & mask;
    return at;
  }

  void grow() {
    slots_.assign(std::max<std::size_t>(64, 4 * slots_.size()), -1);
    for (int number = 0; number < size(); ++number) slots_[slot(keys_[number])] = number;
  }

  std::vector<Key> keys_;
  std::vector<int> slots_;
};

}  // namespace savflow
