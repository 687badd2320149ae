#pragma once

#include "solver/iterative/block_system.hpp"
#include "solver/iterative/recent_solves.hpp"
#include "solver/linalg/linear_solver.hpp"

namespace savflow {

/// Restarted GMRES on a BlockSystem. Its memory is linear in the unknowns. Convergence is judged by the true
/// residual alone, and a solve that does not get there says so in the log, and gives a solution that is not a
/// number.
class IterativeSolver final : public SplitSolver {
 public:
  /// Split systems are solved to `tolerance`, each from the last few.
  IterativeSolver(const Subdomain& subdomain, const NodalMatrix& matrix, double tolerance, IterationLog& log);
  void set(const NodalMatrix& matrix, const Incompressibility* constraint = nullptr);

  void forward(std::span<SplitSystem> systems) override;
  void backward(std::span<SplitSystem> systems) override;
  void solve(std::span<const double> load, std::span<double> x, bool transposed) override;
  void setEffort(const Effort& effort) override { effort_ = effort; }

 private:
  using Vector = VectorSpace::Vector;

  /// x = A^-1 (b - q c) is solved for at the q that is expected. Then A^-1 c only has to bridge the small
  /// miss, and is needed only roughly.
  struct Split {
    RecentSolves recent{8}, recentResponses{3};
    Vector load, convection, x, response;
    double target = 0, responseResidual = 0;
    double expected = 1, last = 1, beforeLast = 1, miss = 1e-3;  ///< Of q.
  };

  /// From the recent solves, which it joins. Returns the residual.
  double solveFrom(RecentSolves& recent, const Vector& load, Vector& x, double target);
  /// `rest` is the residual of `x`, before and after. Returns its length.
  double improve(const Vector& load, Vector& x, Vector& rest, double target, const std::stop_token& stop);
  /// Adds to `x` what one cycle of GMRES finds. Returns its iterations.
  int cycle(const Vector& rest, double size, double target, Vector& x, const std::stop_token& stop);

  const Subdomain& subdomain_;
  BlockSystem system_;
  std::optional<VectorSpace> space_;
  double tolerance_;
  IterationLog& log_;
  long counts_ = 0;  ///< 1 for a flow, whose solves the log counts.
  Effort effort_;
  std::size_t restart_ = 0;
  std::array<Split, mostSystems> splits_;
  std::vector<Vector> basis_;
};

}  // namespace savflow
