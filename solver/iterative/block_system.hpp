#pragma once

#include "solver/iterative/block_matrix.hpp"
#include "solver/iterative/coarse_grids.hpp"
#include "solver/iterative/pressure_model.hpp"
#include "solver/linalg/low_rank_update.hpp"

#include <optional>

namespace savflow {

/// What makes a NodalMatrix, whose first components are the velocity's, that of an incompressible flow.
struct Incompressibility {
  const FlowData& flow;
  /// -B, for a vertex and the node at `entry` of its row of NodalMatrix::pairs.
  std::function<Point(int vertex, int entry)> coupling;
  PressureTerms terms;
  std::vector<LowRankUpdate::Term> resistances;
};

/// A NodalMatrix A, or with a constraint  [A, -B^T; -B, -penalty Mp], and a block-triangular preconditioner
/// for it. Its vectors are scaled, and hold this rank's [node][components] and then its pressures.
class BlockSystem {
 public:
  BlockSystem(const Subdomain& subdomain, const NodalMatrix& matrix);
  void set(const NodalMatrix& matrix, const Incompressibility* constraint);
  void setTransposed(bool transposed);

  std::size_t size() const { return matrix_.size() + pressureScale_.size(); }
  /// The entries that another rank owns.
  std::vector<int> ghosts() const;
  /// From and to the caller's vectors. Only the unknowns' entries are touched.
  void gather(const double* load, int stride, std::vector<double>& scaled) const;
  void scatter(std::span<const double> scaled, double* solution) const;

  void multiply(std::span<const double> x, std::span<double> y);
  /// For a load whose length is about 1, as that of the next is.
  void precondition(std::span<const double> load, std::span<double> x);
  /// The product with the preconditioner's answer, in single precision.
  void multiplyPreconditioned(std::span<const double> load, std::span<double> y);

 private:
  /// Rows of blocks between vertices and nodes.
  struct Coupling : Pattern {
    std::vector<Point> values;
  };

  void setConstraint(const NodalMatrix& matrix, const Incompressibility& constraint);
  void couple(const NodalMatrix& matrix, const Incompressibility& constraint);
  void renewCoarseGrids();
  /// Sets `pushed_` to -B^T p, and `pressure_` to p without its scale.
  void push(const double* pressure);
  /// Leaves the answer in `answer_` and `pressure_`.
  void solveApproximately(std::span<const double> load);
  /// From this rank's share of A x in `y`, and what push() has left.
  template <class Number>
  void completeProduct(const Number* x, std::span<double> y);
  int entryOf(std::size_t index) const;

  const Subdomain& subdomain_;
  BlockMatrix matrix_;

  bool symmetric_ = true, stiff_ = false, transposed_ = false;
  std::optional<CoarseGrids> coarse_;
  std::optional<PressureModel> model_;
  Coupling divergence_, gradient_;  ///< -B by vertices and by nodes, scaled on the side of the nodes
  double penalty_ = 0;
  std::vector<LowRankUpdate::Term> resistances_;  ///< Scaled, and without the ghosts in `ownResistances_`.
  std::vector<SparseVector> ownResistances_;
  std::vector<double> pressureScale_, pressure_, pushed_;
  std::vector<float> load_, answer_, product_;
};

}  // namespace savflow
