#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "solver/linalg/linear_solver.hpp"

namespace savflow {

/// The processes that share a run. Each holds the mesh and the solution whole, but only its own cells'
/// share of the matrices, and its share of the factor. All must make the same calls in the same order.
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

  /// A solver for the sum of the ranks' matrices. Loads and solutions are whole on every rank.
  virtual std::unique_ptr<LinearSolver> makeSolver(const Pattern& upper, std::vector<int> unknowns) = 0;

  /// Ends all ranks with this exit status and one message, whether one rank calls it or all do.
  [[noreturn]] virtual void abort(const std::string& message, int status) = 0;
};

}  // namespace savflow
