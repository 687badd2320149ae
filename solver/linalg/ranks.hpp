#pragma once

#include <functional>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>
#include "solver/base/value_range.hpp"
#include "solver/linalg/cluster.hpp"

namespace savflow {

/// A fault that all ranks know of, so that they can still act together.
class SharedError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The processes that share a run, of which a desktop has one. The calls that ask the others are
/// collective: every rank must make them, in the same order.
class Ranks {
 public:
  explicit Ranks(Cluster* cluster = nullptr) : cluster_(cluster) {}

  bool onCluster() const { return cluster_ != nullptr; }
  int index() const { return cluster_ ? cluster_->rank() : 0; }
  int count() const { return cluster_ ? cluster_->size() : 1; }
  bool isFirst() const { return index() == 0; }

  void sum(std::span<double> values) const {
    if (cluster_) cluster_->sum(values);
  }
  void max(std::span<double> values) const {
    if (cluster_) cluster_->max(values);
  }
  double sum(double value) const {
    sum(std::span(&value, 1));
    return value;
  }
  double max(double value) const {
    max(std::span(&value, 1));
    return value;
  }
  /// Whatever differs between ranks, such as a clock, goes through here before anything follows from it.
  bool any(bool holds) const { return max(holds ? 1.0 : 0.0) > 0; }
  ValueRange range(const ValueRange& own) const;
  /// As Cluster::gather().
  std::vector<double> gather(std::vector<double> own, bool toAll) const {
    return cluster_ ? cluster_->gather(own, toAll) : std::move(own);
  }
  /// That of the lowest rank whose text is not empty.
  std::string firstText(const std::string& own) const;
  /// If `work` throws a std::runtime_error on any rank, all throw: an InputError if that was one, and else a
  /// SharedError. It must not ask the other ranks itself.
  void together(const std::function<void()>& work) const;

 private:
  Cluster* cluster_;
};

}  // namespace savflow
