#pragma once

#include <span>

#include "solver/linalg/cluster.hpp"

namespace savflow {

/// The processes that share a run, of which a desktop has one. The calls that ask the others are
/// collective: every rank must make them, in the same order.
class Ranks {
 public:
  explicit Ranks(Cluster* cluster = nullptr) : cluster_(cluster) {}

  int index() const { return cluster_ ? cluster_->rank() : 0; }
  int count() const { return cluster_ ? cluster_->size() : 1; }
  bool isFirst() const { return index() == 0; }

  /// Clocks and signals differ between ranks, so whatever follows from them goes through here.
  bool any(bool holds) const {
    double value = holds ? 1 : 0;
    sum({&value, 1});
    return value > 0;
  }
  void waitForAll() const { any(false); }
  void sum(std::span<double> values) const {
    if (cluster_) cluster_->sum(values);
  }

 private:
  Cluster* cluster_;
};

}  // namespace savflow
