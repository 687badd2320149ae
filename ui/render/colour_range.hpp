#pragma once

#include <vector>

#include "ui/render/colours.hpp"
#include "ui/render/view_settings.hpp"

namespace savflow {

/// The share of the flow that each node stands for. They sum to 1, and go with the length of its cells and
/// not their volume, so that a small, finely meshed body in a wide domain still counts.
std::vector<float> nodeShares(const Mesh& mesh);

/// The least magnitude that is exceeded on at most `share` of the flow, to within 10 %.
double magnitudeExceededOn(double share, const std::vector<double>& values, const std::vector<float>& shares);

/// The largest magnitude worth a colour: the maximum, unless that belongs to a small, singular spot.
double colourLimit(Quantity quantity, const std::vector<double>& values, const std::vector<float>& shares);

/// A round value amid a field that lies far from zero, such as a pressure at one atmosphere. Else zero.
double levelOf(Range extremes);

/// A round upper limit that follows a changing one without flicker: it rises at once, and falls only
/// after a large or a lasting drop.
class SteadyLimit {
 public:
  double follow(double limit);

 private:
  double limit_ = 0;
  int updatesBelow_ = 0;
};

}  // namespace savflow
