#include "solver/schemes/sav_record.hpp"

#include <algorithm>

namespace savflow {

SavRecord::SavRecord(const Discretisation& discretisation, const SavParameters& parameters)
    : space_(discretisation.space),
      parameters_(parameters),
      entries_(space_.boundaryEntries()),
      known_(entries_.size()),
      convection_(entries_.size()) {
  for (const Constraints::Moving& moving : discretisation.constraints.moving)
    for (int axis = 0; axis < space_.dimension; ++axis)
      placesOfGiven_.push_back(space_.placeOnBoundary(moving.node) * space_.dimension + axis);
}

void SavRecord::keepBoundaryRows(SplitLoad& load) {
  const Strided known = load.known(), convection = load.convection();
  for (std::size_t k = 0; k < entries_.size(); ++k) {
    known_[k] = known[entries_[k]];
    convection_[k] = convection[entries_[k]];
  }
}

MomentumSolve SavRecord::describe(const Clock& clock, long tick, const TickData& given,
                                  std::span<const double> solved, std::span<const double> divergence,
                                  double q, double qHat, double energyFlux, MeanConvection* split) {
  // To the monitors, the mean flow's convection is part of the load.
  const double carriedOut = split != nullptr ? split->takeFromBoundary(known_, solved) : 0;
  // The work of the given velocities is their product with the residual there.
  double reactionPower = ownedProduct(space_, given.boundaryColumns, solved);
  for (std::size_t k = 0; k < placesOfGiven_.size(); ++k)
    if (space_.owns(given.boundary.index[k] / space_.dimension))
      reactionPower -=
          given.boundary.value[k] * (known_[placesOfGiven_[k]] - qHat * convection_[placesOfGiven_[k]]);
  const double theta = clock.theta(tick), qChange = (qHat - q) / theta;
  return {
      .span = clock.span(tick),
      .theta = theta,
      .mass = 1 / clock.h(),
      .qHat = qHat,
      .velocity = solved.first(space_.velocitySize()),
      .pressure = solved.subspan(space_.velocitySize()),
      .divergence = divergence,
      .boundaryLoad = known_,
      .boundaryConvection = convection_,
      .bodyLoad = given.loads.body,
      .boundaryPower = space_.ranks.sum(reactionPower + ownedProduct(space_, given.loads.traction, solved)) -
                       qHat * energyFlux - carriedOut,
      .reversionPower = parameters_.qWeight * parameters_.r * qHat * (1 - qHat),
      .schemeLoss = (theta - 0.5) * parameters_.qWeight * qChange * qChange};
}

}  // namespace savflow
