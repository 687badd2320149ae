#include "solver/schemes/limiter.hpp"

#include <algorithm>
#include <utility>

namespace savflow {

Limiter::Limiter(const Space& space, const ScalarData& data, const std::vector<double>& measures)
    : data_(data),
      measures_(measures),
      vertexCount_(space.vertexCount),
      neighbours_(connect(space.nodeCount, space.cells, space.nodesPerCell)),
      isReached_(space.nodeCount) {
  reached_.reserve(space.nodeCount);
}

double Limiter::handOn(int from, double amount, std::span<double> values, const ValueRange& allowed) {
  constexpr int mostRings = 4;
  const double bound = amount > 0 ? allowed.high : allowed.low, sign = amount > 0 ? 1 : -1;
  const auto room = [&](int node) { return takes(node) ? std::max(sign * (bound - values[node]), 0.0) : 0; };
  reached_.assign(1, from);
  isReached_[from] = true;
  for (std::size_t ring = 0, first = 0; ring < mostRings && amount != 0; ++ring) {
    const std::size_t end = reached_.size();
    double total = 0;
    for (; first < end; ++first)
      for (const int node : neighbours_.row(reached_[first])) {
        if (std::exchange(isReached_[node], true)) continue;
        reached_.push_back(node);
        total += measures_[node] * room(node);
      }
    if (total == 0) continue;
    const double share = std::min(sign * amount / total, 1.0);
    for (std::size_t k = end; k < reached_.size(); ++k)
      values[reached_[k]] += sign * share * room(reached_[k]);
    amount = share < 1 ? 0 : amount - sign * total;
  }
  for (const int node : reached_) isReached_[node] = false;
  return amount;
}

void Limiter::apply(std::span<double> values, ValueRange bounds, const ValueRange& present) {
  if (std::isinf(bounds.low)) bounds.low = present.low;
  if (std::isinf(bounds.high)) bounds.high = present.high;
  const double slack = boundsSlack * bounds.width() + 1e-12 * std::abs(bounds.high);
  const ValueRange allowed{bounds.low - slack, bounds.high + slack};
  if (present.low >= allowed.low && present.high <= allowed.high) return;

  double left = 0;
  for (int node = 0; node < std::ssize(values); ++node) {
    if ((values[node] >= allowed.low && values[node] <= allowed.high) || data_.isHeld[node]) continue;
    const double excess = values[node] - std::clamp(values[node], allowed.low, allowed.high);
    values[node] -= excess;
    left += handOn(node, measures_[node] * excess, values, allowed);
  }
  if (left == 0) return;
  // The rest goes to the fronts, wherever they are.
  const auto room = [&](int node) {
    return takes(node) ? std::max((values[node] - allowed.low) * (allowed.high - values[node]), 0.0) : 0;
  };
  double total = 0;
  for (int node = 0; node < std::ssize(values); ++node) total += measures_[node] * room(node);
  const double share = total > 0 ? std::clamp(left / total, -1 / allowed.width(), 1 / allowed.width()) : 0;
  for (int node = 0; node < std::ssize(values); ++node) values[node] += share * room(node);
}

}  // namespace savflow
