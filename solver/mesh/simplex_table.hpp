#pragma once

#include <tsl/robin_map.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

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
    const auto [entry, isNew] = numbers_.try_emplace(vertices, size());
    return {entry->second, isNew};
  }

  /// The key's number, or -1.
  int find(const Key& vertices) const {
    const auto entry = numbers_.find(vertices);
    return entry == numbers_.end() ? -1 : entry->second;
  }

  int size() const { return static_cast<int>(numbers_.size()); }

 private:
  struct Hash {
    std::size_t operator()(const Key& vertices) const {
      std::uint64_t hash = 0;
      for (const int vertex : vertices)
        hash = (hash + static_cast<std::uint32_t>(vertex)) * 0x9E3779B97F4A7C15U;
      return hash >> 32U;  // The map takes the low bits, and the high ones are the well-mixed ones.
    }
  };

  tsl::robin_map<Key, int, Hash> numbers_;
};

}  // namespace savflow
