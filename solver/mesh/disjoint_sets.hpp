#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

namespace savflow {

/// Union-find. The least member of a set stands for it.
class DisjointSets {
 public:
  explicit DisjointSets(std::size_t size) : parent_(size), count_(static_cast<int>(size)) {
    std::iota(parent_.begin(), parent_.end(), 0);
  }

  int find(int member) {
    while (parent_[member] != member) member = parent_[member] = parent_[parent_[member]];
    return member;
  }

  void join(int a, int b) {
    a = find(a);
    b = find(b);
    if (a == b) return;
    parent_[std::max(a, b)] = std::min(a, b);
    --count_;
  }

  int count() const { return count_; }

 private:
  std::vector<int> parent_;
  int count_;
};

}  // namespace savflow
