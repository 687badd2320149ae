#include "ui/render/colour_range.hpp"

#include <algorithm>
#include <cmath>

namespace savflow {
namespace {

double spanOf(Range range) {
  return range.high - range.low;
}

/// Ends a hair beyond a round number are not worth a wider range.
constexpr double slack = 0.02;

Range roundedOutwards(Range range) {
  const double step = roundStep(spanOf(range) / 16), give = slack * spanOf(range);
  return {roundedTo(step * std::floor((range.low + give) / step), step),
          roundedTo(step * std::ceil((range.high - give) / step), step)};
}

double exceededOn(double share, std::vector<double>& values) {
  if (values.empty()) return 0;
  const auto nth = values.begin() + std::lround((1 - share) * static_cast<double>(values.size() - 1));
  std::ranges::nth_element(values, nth);
  return *nth;
}

std::vector<double> sampled(const std::vector<double>& values, const std::vector<int>& samples) {
  std::vector<double> found;
  for (const int node : samples)
    if (std::isfinite(values[node])) found.push_back(values[node]);
  return found;
}

}  // namespace

std::vector<int> sampleNodes(const Mesh& mesh, const Bounds& region) {
  constexpr int count = 4096;
  std::vector<double> weights(mesh.nodes.size());
  double total = 0;
  for (int c = 0; c < mesh.cellCount(); ++c) {
    const auto cell = mesh.cell(c);
    const auto edge = [&](int k) { return mesh.nodes[cell[k]] - mesh.nodes[cell[0]]; };
    const double size =
        std::pow(std::abs(dot(cross(edge(1), edge(2)), mesh.dimension == 3 ? edge(3) : Point{0, 0, 1})),
                 1.0 / mesh.dimension);
    for (const int node : cell)
      if (region.distance(mesh.nodes[node]) == 0) {
        weights[node] += size;
        total += size;
      }
  }
  std::vector<int> samples;
  double passed = 0;
  for (int node = 0; node < mesh.nodeCount(); ++node)
    for (passed += weights[node]; passed * count > (static_cast<double>(samples.size()) + 0.5) * total;)
      samples.push_back(node);
  return samples;
}

double valueExceededOn(double share, const std::vector<double>& values, const std::vector<int>& samples) {
  std::vector<double> found = sampled(values, samples);
  return exceededOn(share, found);
}

Range extremesOf(const std::vector<double>& values) {
  Range range{HUGE_VAL, -HUGE_VAL};
  for (const double value : values)
    if (std::isfinite(value)) range = {std::min(range.low, value), std::max(range.high, value)};
  return range.low <= range.high ? range : Range{0, 0};
}

Range fittedRange(Quantity quantity, const std::vector<double>& values, Range extremes,
                  const std::vector<int>& samples) {
  // Derivatives peak in thin layers on walls, and would leave the wake without colour. So does the pressure
  // at stagnation points, and the constrained divergence follows it.
  const bool derivative = quantity == Quantity::Vorticity || quantity == Quantity::QCriterion ||
                          quantity == Quantity::PointwiseDivergence;
  const bool peaked = quantity == Quantity::Pressure || quantity == Quantity::Divergence;
  const double share = derivative ? 0.03 : peaked ? 0.015 : 0.01;
  std::vector<double> found = sampled(values, samples);
  const Range bulk{exceededOn(1 - share, found), exceededOn(share, found)};
  const double reach = (derivative ? 0 : peaked ? 0.1 : 0.5) * spanOf(bulk);
  Range range{std::max(extremes.low, bulk.low - reach), std::min(extremes.high, bulk.high + reach)};
  // What is carried has no singular spots, and a thin streak is what it is there for.
  if (quantity == Quantity::Temperature || quantity == Quantity::Dye ||
      !(spanOf(range) > 1e-6 * spanOf(extremes)))
    range = extremes;
  // An end that lies near zero is zero, so that an outlet's slight suction does not make a pressure signed.
  if (std::abs(range.low) < 0.05 * range.high) range.low = 0;
  if (std::abs(range.high) < -0.05 * range.low) range.high = 0;

  // A uniform field must not show its round-off. Only differences of a pressure or a temperature matter,
  // however small.
  const double middle = (range.low + range.high) / 2;
  const double least =
      (quantity == Quantity::Pressure || quantity == Quantity::Temperature ? 1e-9 : 1e-2) * std::abs(middle);
  if (spanOf(range) < least) range = {middle - least / 2, middle + least / 2};
  return range;
}

Range SteadyRange::follow(Range wanted, bool atRest) {
  constexpr int patience = 30;
  if (!wanted.valid() || spanOf(wanted) < 1e-290) return range_.value_or(Range{});
  const Range both =
      range_ ? Range{std::min(range_->low, wanted.low), std::max(range_->high, wanted.high)} : wanted;
  const double filled = spanOf(wanted) / spanOf(both);
  updatesNarrower_ = filled < 0.6 ? updatesNarrower_ + 1 : 0;
  if (!range_ || filled < (atRest ? 0.88 : 0.25) || updatesNarrower_ > patience) {
    range_ = roundedOutwards(wanted);
    updatesNarrower_ = 0;
  } else if (spanOf(both) > (1 + 2 * slack) * spanOf(*range_)) {
    range_ = roundedOutwards(both);
  }
  return *range_;
}

}  // namespace savflow
