#pragma once

#include "solver/iterative/subdomain.hpp"

#include <functional>

namespace savflow {

/// A matrix with a few unknowns at each node of the space, over this rank's cells.
struct NodalMatrix {
  const Pattern& pairs;

  int components;  ///< At most BlockMatrix::mostComponents.
  std::function<int(int node, int component)>
      entryOf;  ///< In the caller's vectors, or -1 where it is not an unknown.
  /// Sets [components][components], for `node` and the node at `entry` of its row. Threads call it at once.
  std::function<void(int node, int entry, double* block)> block;
  std::vector<double> weights;  ///< For each component: what gives its errors the unit of the first one's.
  bool symmetric = false;
  bool stiff = true;  ///< Diffusion or convection reaches over many cells, so that it needs coarse grids.
};

/// That matrix on a Subdomain, scaled to entries of about 1. The iteration is bound by memory, so it reads
/// them in single precision. What that leaves out is stored apart, for exact residuals.
/// Vectors are [node][components], and are zero where there is no unknown.
class BlockMatrix {
 public:
  static constexpr int mostComponents = 4;

  BlockMatrix(const Subdomain& subdomain, const NodalMatrix& matrix);
  /// Takes over another matrix with the same unknowns.
  void fill(const NodalMatrix& matrix);
  void transpose();

  int components() const { return components_; }
  int size() const { return static_cast<int>(entries.size()); }
  /// This rank's share of the product.
  void multiply(const double* x, double* y) const;
  void multiply(const float* x, float* y) const;
  /// One symmetric Gauss-Seidel sweep by blocks, from zero. Each thread sweeps its own nodes, and those that
  /// threads or ranks share come last.
  void smooth(const float* load, float* x) const;
  /// Calls visit(row, column, value) with the unscaled entries between one component's unknowns.
  void visit(int component, const std::function<void(int, int, double)>& visit) const;

  std::vector<int> entries;  ///< NodalMatrix::entryOf
  std::vector<double> rowScale, columnScale;

 private:
  enum Part { Lower, Upper, Diagonal };

  /// The rows of each part lie together, in the order in which a sweep reads them.
  int rowOf(Part part, int node) const {
    return part == Upper ? 2 * nodeCount_ - 1 - node : part * nodeCount_ + node;
  }
  static Part partOf(int node, int other) { return other == node ? Diagonal : other < node ? Lower : Upper; }
  std::size_t find(int node, int other) const {
    return pattern_.find(rowOf(partOf(node, other), node), other);
  }
  bool isFree(int node) const;
  /// Calls visit(node, other, entry) for each block of the node.
  template <class Visit>
  void visitRow(int node, const Visit& visit) const;
  void findScales(const NodalMatrix& matrix);
  void invertDiagonal();
  /// Over the nodes from `begin` to `end`, each with `factor(node)` times its couplings.
  template <int Size, class Factor>
  void sweepForward(int begin, int end, const float* load, float* x, const Factor& factor) const;
  template <int Size, class Factor>
  void sweepBackward(int begin, int end, float* x, const Factor& factor) const;
  template <int Size>
  void sweepSeam(const float* load, float* x) const;

  const Subdomain& subdomain_;
  int nodeCount_, components_;
  bool symmetric_ = true;
  mutable std::vector<float> seamLoad_;
  Pattern pattern_;                        ///< [part][node]
  std::vector<float> leading_, trailing_;  ///< [entry][column][row]. The matrix is their sum.
  std::vector<float> inverses_;            ///< Of the diagonal blocks, summed over the ranks.
};

}  // namespace savflow
