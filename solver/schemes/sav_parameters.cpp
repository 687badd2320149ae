#include "solver/schemes/sav_parameters.hpp"

#include "solver/schemes/sav_stepper.hpp"

namespace savflow {

SavParameters::SavParameters(const Discretisation& discretisation) {
  const Scheme& scheme = discretisation.setup.scheme;
  const double speed = discretisation.scales.velocity, length = discretisation.scales.length;
  const bool sequential = scheme.method == Method::SrSav;
  alpha = sequential ? length / speed : 0;
  beta = sequential ? scheme.beta : 1;
  epsilon = scheme.epsilon / discretisation.scales.penalty;
  r = qReversion(discretisation.setup, discretisation.conditions) * speed / length;
  qWeight = speed * speed * std::pow(length, discretisation.space.dimension);
}

SchemeTraits savTraits(const Scheme& scheme) {
  return {.order = scheme.order,
          .levels = scheme.method == Method::SrSav ? scheme.iterations : 1,
          .penalised = true,
          .explicitConvection = true,
          .makeStepper = [](const Discretisation& discretisation, const Progress& progress)
              -> std::unique_ptr<Stepper> { return std::make_unique<SavStepper>(discretisation, progress); }};
}

// Extrapolated convection is stable below a Courant number, and also, whatever the mesh, below a multiple
// of nu/u^2, where viscosity outweighs it. Forward Euler has only the second limit.
double explicitStepLimit(int order, double viscosity, const StepReport& report) {
  // Measured on the cylinder: instability sets in near 0.35 at Re 100, and below 0.32 at Re 2000.
  constexpr double courantLimit = 0.25;
  if (!(report.speed > 0)) return INFINITY;
  const double viscous = viscosity / (report.speed * report.speed);
  return order == 1 ? viscous : std::max(courantLimit / report.courantRate, 0.5 * viscous);
}

}  // namespace savflow
