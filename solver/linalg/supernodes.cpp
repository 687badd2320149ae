#include "solver/linalg/supernodes.hpp"

#include <algorithm>
#include <array>
#include <limits>

#include "solver/linalg/cholmod_session.hpp"

namespace savflow {
namespace {

SupernodeTree findSupernodes(const Pattern& upper) {
  CholmodSession session(upper);
  session.common.supernodal = CHOLMOD_SUPERNODAL;
  // Merge small supernodes only, and only for few zeros: every sweep has to read them.
  std::copy_n(std::array{4, 16, 48}.begin(), 3, session.common.nrelax);
  std::copy_n(std::array{0.2, 0.08, 0.01}.begin(), 3, session.common.zrelax);
  session.analyse();

  using Index = CholmodSession::Index;
  const cholmod_factor& factor = *session.factor;
  const auto* firstColumn = static_cast<const Index*>(factor.super);
  const auto* firstRow = static_cast<const Index*>(factor.pi);
  const auto* rows = static_cast<const Index*>(factor.s);
  const auto* permutation = static_cast<const Index*>(factor.Perm);

  SupernodeTree tree;
  tree.rowOfMatrix.assign(permutation, permutation + factor.n);
  tree.rows.reserve(firstRow[factor.nsuper] - factor.n);
  std::vector<int> nodeOfColumn(factor.n);
  for (std::size_t s = 0; s < factor.nsuper; ++s) {
    const Supernode node{.first = static_cast<int>(firstColumn[s]),
                         .width = static_cast<int>(firstColumn[s + 1] - firstColumn[s]),
                         .height = static_cast<int>(firstRow[s + 1] - firstRow[s]),
                         .below = tree.rows.size(),
                         .values = tree.valueCount};
    tree.rows.insert(tree.rows.end(), rows + firstRow[s] + node.width, rows + firstRow[s + 1]);
    for (int column = 0; column < node.width; column += panelWidth)
      tree.valueCount += panelSize(node.height - column, std::min(panelWidth, node.width - column));
    std::fill_n(nodeOfColumn.begin() + node.first, node.width, static_cast<int>(s));
    tree.nodes.push_back(node);
  }
  for (Supernode& node : tree.nodes)
    if (node.height > node.width) node.parent = nodeOfColumn[tree.rows[node.below]];
  return tree;
}

/// The time of a sweep, in entries of L: moving a row costs about six, and starting a supernode 200.
double sweepCost(const Supernode& node) {
  return node.width * (node.height - 0.5 * node.width) + 6.0 * node.height + 200;
}

/// Moves the root of the heaviest subtree into the top, again and again, and keeps the best share-out.
void shareOut(SupernodeTree& tree, int threads) {
  const int count = static_cast<int>(tree.nodes.size());
  std::vector<double> cost(count, 0);
  std::vector<int> firstDescendant(count, count), roots;
  std::vector<std::vector<int>> children(count);
  for (int s = 0; s < count; ++s) {
    const int parent = tree.nodes[s].parent;
    cost[s] += sweepCost(tree.nodes[s]);
    firstDescendant[s] = std::min(firstDescendant[s], s);
    (parent < 0 ? roots : children[parent]).push_back(s);
    if (parent < 0) continue;
    cost[parent] += cost[s];
    firstDescendant[parent] = std::min(firstDescendant[parent], firstDescendant[s]);
  }

  const auto byBegin = [](const SupernodeRange& a, const SupernodeRange& b) { return a.begin < b.begin; };
  std::vector<SupernodeRange> top;
  double topCost = 0, best = std::numeric_limits<double>::infinity();
  for (int split = 0; split < 100 * threads && !roots.empty() && topCost < best; ++split) {
    std::stable_sort(roots.begin(), roots.end(), [&](int a, int b) { return cost[a] > cost[b]; });
    std::vector<std::vector<SupernodeRange>> parts(threads);
    std::vector<double> load(threads, 0);
    for (const int root : roots) {
      const auto lightest = std::min_element(load.begin(), load.end()) - load.begin();
      load[lightest] += cost[root];
      parts[lightest].push_back({firstDescendant[root], root + 1});
    }
    if (const double time = topCost + *std::max_element(load.begin(), load.end()); time < best * (1 - 1e-9)) {
      best = time;
      tree.parts = parts;
      tree.top = top;
    }
    const int heaviest = roots.front();
    roots.erase(roots.begin());
    roots.insert(roots.end(), children[heaviest].begin(), children[heaviest].end());
    top.push_back({heaviest, heaviest + 1});
    topCost += sweepCost(tree.nodes[heaviest]);
  }
  std::sort(tree.top.begin(), tree.top.end(), byBegin);
  for (auto& part : tree.parts) std::sort(part.begin(), part.end(), byBegin);
}

}  // namespace

SupernodeTree analyse(const Pattern& upper, int threads) {
  SupernodeTree tree = findSupernodes(upper);
  shareOut(tree, threads);
  return tree;
}

}  // namespace savflow
