#include "ui/render/colour_range.hpp"

#include <algorithm>

namespace savflow {
namespace {

double largestMagnitude(const std::vector<double>& values) {
  double largest = 0;
  for (const double value : values)
    if (std::isfinite(value)) largest = std::max(largest, std::abs(value));
  return largest;
}

double roundedUp(double value) {
  const double decade = std::pow(10.0, std::floor(std::log10(value)));
  for (const double step : {1.0, 1.2, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0})
    if (step * decade >= value) return step * decade;
  return 10 * decade;
}

}  // namespace

std::vector<float> nodeShares(const Mesh& mesh) {
  std::vector<double> measures(mesh.nodes.size());
  double total = 0;
  for (int c = 0; c < mesh.cellCount(); ++c) {
    const auto cell = mesh.cell(c);
    const auto edge = [&](int k) { return mesh.nodes[cell[k]] - mesh.nodes[cell[0]]; };
    const double size =
        std::pow(std::abs(dot(cross(edge(1), edge(2)), mesh.dimension == 3 ? edge(3) : Point{0, 0, 1})),
                 1.0 / mesh.dimension);
    for (const int node : cell) measures[node] += size;
    total += size * mesh.nodesPerCell();
  }
  std::vector<float> shares(measures.size());
  for (std::size_t i = 0; i < shares.size(); ++i) shares[i] = static_cast<float>(measures[i] / total);
  return shares;
}

double magnitudeExceededOn(double share, const std::vector<double>& values,
                           const std::vector<float>& shares) {
  constexpr float binsPerOctave = 8;
  constexpr int binCount = 256;
  const double largest = largestMagnitude(values);
  if (largest == 0) return 0;
  std::array<double, binCount> histogram{};  // By octaves below the largest.
  for (std::size_t i = 0; i < values.size(); ++i) {
    const float bin = -binsPerOctave * std::log2(static_cast<float>(std::abs(values[i]) / largest));
    if (bin < binCount && bin > -1) histogram[static_cast<int>(bin)] += shares[i];
  }
  double above = 0;
  for (int bin = 0; bin < binCount; ++bin) {
    above += histogram[bin];
    if (above > share) return largest * std::exp2(-bin / binsPerOctave);
  }
  return largest;
}

double colourLimit(Quantity quantity, const std::vector<double>& values, const std::vector<float>& shares) {
  // Derivatives peak in thin layers on walls, and would leave the wake without colour.
  const bool derivative = quantity == Quantity::Vorticity || quantity == Quantity::QCriterion ||
                          quantity == Quantity::PointwiseDivergence;
  if (derivative) return magnitudeExceededOn(0.06, values, shares);
  // So does the pressure at stagnation points, and the constrained divergence follows it.
  const bool peaked = quantity == Quantity::Pressure || quantity == Quantity::Divergence;
  return std::min(largestMagnitude(values),
                  (peaked ? 1.2 : 1.5) * magnitudeExceededOn(peaked ? 0.03 : 0.01, values, shares));
}

double levelOf(Range extremes) {
  const double middle = (extremes.low + extremes.high) / 2;
  const double span = extremes.high - extremes.low;
  if (!(std::abs(middle) > 2 * span && span > 1e-12 * std::abs(middle))) return 0;
  const double unit = std::pow(10.0, std::floor(std::log10(span / 2)));
  return unit * std::round(middle / unit);
}

double SteadyLimit::follow(double limit) {
  constexpr int patience = 30;
  constexpr double slack = 1.02;  // A peak a hair above a round number is not worth a wider range.
  if (!(limit > 1e-300)) return limit_ > 0 ? limit_ : 1;
  updatesBelow_ = limit < 0.6 * limit_ ? updatesBelow_ + 1 : 0;
  if (limit > slack * limit_ || limit < 0.25 * limit_ || updatesBelow_ > patience) {
    limit_ = roundedUp(limit / slack);
    updatesBelow_ = 0;
  }
  return limit_;
}

}  // namespace savflow
