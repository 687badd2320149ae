#pragma once

#include <span>
#include <string>
#include <vector>

namespace savflow {

/// The processes that share a run. All must make the same calls in the same order.
class Cluster {
 public:
  virtual ~Cluster() = default;

  virtual int rank() const = 0;
  virtual int size() const = 0;
  /// The ranks that share this one's memory, itself included.
  virtual int ranksOnMachine() const = 0;

  /// Each leaves the same result on every rank.
  virtual void sum(std::span<double> values) = 0;
  virtual void max(std::span<double> values) = 0;

  /// The values of one rank after those of another. Unless `toAll`, only the first rank gets them.
  virtual std::vector<double> gather(std::span<const double> values, bool toAll) = 0;

  /// Ends all ranks with this exit status and one message, whether one rank calls it or all do.
  [[noreturn]] virtual void abort(const std::string& message, int status) = 0;
};

}  // namespace savflow
