#include "solver/schemes/steady_equations.hpp"

#include <algorithm>
#include <numeric>

#include "solver/mesh/measures.hpp"

namespace savflow {
namespace {

/// Only so much as fixes the pressure's level in a closed region.
constexpr double steadyEpsilon = 1e-9;

}  // namespace

double velocityRms(const Space& space, std::span<const double> x) {
  return std::sqrt(std::transform_reduce(x.begin(), x.begin() + space.velocitySize(), x.begin(), 0.0) /
                   space.nodeCount);
}

SteadyEquations::SteadyEquations(const Discretisation& discretisation, const Progress& progress)
    : discretisation_(discretisation),
      matrix_{.viscous = 1,
              .penalty = steadyEpsilon /
                         std::max(discretisation.scales.penalty, discretisation.setup.fluid.viscosity)},
      leastMass_(1e-4 * discretisation.setup.fluid.viscosity /
                 std::pow(bounds(*discretisation.space.mesh).diagonal(), 2)),
      system_(discretisation, progress),
      cells_(discretisation),
      openBoundary_(discretisation),
      pass_(cells_.makeLoad()) {
  Loads(discretisation).evaluate(0, loads_);
}

void SteadyEquations::linearise(std::span<const double> x, double share, double mass,
                                const Progress& progress) {
  factoredFlow_.clear();
  factoredConvection_.reset();
  Coefficients coefficients = matrix_;
  coefficients.mass = std::max(mass, leastMass_);
  std::vector<double> flow(discretisation_.space.velocitySize());
  for (std::size_t k = 0; k < flow.size(); ++k) flow[k] = share * x[k];
  if (share == 0)
    system_.factorize(coefficients, progress);
  else
    system_.factorize(coefficients,
                      factoredConvection_.emplace(discretisation_, flow, ConvectionMatrix::Form::Derivative),
                      progress);
  factoredFlow_ = std::move(flow);
}

double SteadyEquations::distanceFromFactor(std::span<const double> x, double share) const {
  if (factoredFlow_.empty()) return INFINITY;
  double distance = 0, size = 0;
  for (std::size_t k = 0; k < factoredFlow_.size(); ++k) {
    distance += std::pow(share * x[k] - factoredFlow_[k], 2);
    size += std::pow(share * x[k], 2);
  }
  return distance == 0 ? 0 : std::sqrt(distance / size);
}

std::vector<double> SteadyEquations::convection(std::span<const double> x, CellSums* sums) {
  cells_.run({.now = x, .before = x, .ahead = 0, .back = 0, .mass = 0}, pass_, sums);
  const Strided carried = pass_.convection();
  openBoundary_.apply(x, x, 0, carried);
  std::vector<double> result(discretisation_.space.velocitySize());
  for (std::size_t k = 0; k < result.size(); ++k) result[k] = carried[k];
  return result;
}

std::vector<double> SteadyEquations::residual(std::span<const double> x, double share,
                                              std::span<const double> carried) const {
  std::vector<double> rest = discretisation_.operators.multiply(matrix_, x);
  discretisation_.sumOverRanks(rest);
  for (double& value : rest) value = -value;
  for (std::size_t k = 0; k < carried.size(); ++k) rest[k] -= share * carried[k];
  for (std::size_t k = 0; k < loads_.body.size(); ++k) rest[k] += loads_.body[k];
  loads_.traction.addTo(rest);
  for (std::size_t patch = 0; patch < discretisation_.resistances.size(); ++patch)
    if (const SparseVector& rate = discretisation_.flowRates[patch]; discretisation_.resistances[patch] > 0)
      rate.addTo(rest, -discretisation_.resistances[patch] * rate.dot(x));
  return rest;
}

std::vector<double> SteadyEquations::correction(std::span<const double> x, double share) {
  return solve(residual(x, share, convection(x)));
}

// With the factor's matrix P and the derivative J, P^-1 J v = v + P^-1 (J - P) v, and J - P is convection
// alone.
KrylovOutcome SteadyEquations::refine(std::span<const double> x, double share,
                                      std::vector<double>& correction, double tolerance, int mostIterations,
                                      const Progress& progress) {
  const Space& space = discretisation_.space;
  const std::vector<double> carried = convection(x);
  const double speed = velocityRms(space, x);
  const LinearMap preconditioned = [&](std::span<const double> v, std::span<double> out) {
    if (progress.stop.stop_requested()) throw Cancelled();
    const double nudge = 1e-7 * speed / velocityRms(space, v);
    for (std::size_t k = 0; k < v.size(); ++k) out[k] = x[k] + nudge * v[k];
    const std::vector<double> nudged = convection(out);
    std::vector<double> load(space.size());
    if (factoredConvection_) factoredConvection_->addProduct(-1, v, load);
    discretisation_.sumOverRanks(load);
    for (std::size_t k = 0; k < v.size(); ++k) load[k] += share * (nudged[k] - carried[k]) / nudge;
    const std::vector<double> answer = solve(std::move(load));
    for (std::size_t k = 0; k < v.size(); ++k) out[k] = v[k] + answer[k];
  };
  const std::span velocity = std::span(correction).first(space.velocitySize());
  return solveByGmres(preconditioned, velocity, velocity, tolerance, mostIterations);
}

std::vector<double> SteadyEquations::exactResidual(std::span<const double> x) {
  std::vector<double> rest = residual(x, 1, convection(x));
  const int first = discretisation_.space.velocitySize();
  for (int vertex = 0; vertex < discretisation_.space.vertexCount; ++vertex)
    rest[first + vertex] -= matrix_.penalty * discretisation_.pressureMass.rowTimes(vertex, &x[first]);
  return rest;
}

void SteadyEquations::subtractTransposed(const SparseVector& velocity, std::vector<double>& load) const {
  if (velocity.index.empty()) return;
  std::vector<double> dense(load.size());
  velocity.addTo(dense);
  std::vector<double> product = discretisation_.operators.multiply(matrix_, dense);
  if (factoredConvection_) factoredConvection_->addTransposedProduct(1, velocity, product);
  discretisation_.sumOverRanks(product);
  for (std::size_t k = 0; k < load.size(); ++k) load[k] -= product[k];
  for (std::size_t patch = 0; patch < discretisation_.resistances.size(); ++patch)
    if (const SparseVector& rate = discretisation_.flowRates[patch]; discretisation_.resistances[patch] > 0)
      rate.addTo(load, -discretisation_.resistances[patch] * rate.dot(dense));
}

MomentumSolve SteadyEquations::describe(std::span<const double> x, double share) {
  const Space& space = discretisation_.space;
  MomentumSolve solved{.span = 1,
                       .theta = 0.5,
                       .velocity = x.first(space.velocitySize()),
                       .pressure = x.subspan(space.velocitySize()),
                       .bodyLoad = loads_.body};
  const std::vector<double> carried = convection(x, &solved.sums), rest = residual(x, share, carried);
  std::vector<double> load(carried.size());
  for (std::size_t k = 0; k < load.size(); ++k) load[k] = -share * carried[k];
  loads_.traction.addTo(load);
  solved.boundaryPower = std::inner_product(load.begin(), load.end(), x.begin(), 0.0);
  for (const Constraints::Moving& moving : discretisation_.constraints.moving)
    solved.boundaryPower -= dot(space.at(rest, moving.node), space.at(x, moving.node));

  for (std::size_t k = 0; k < loads_.body.size(); ++k) load[k] += loads_.body[k];
  boundaryLoad_.resize(space.boundaryNodes.size() * space.dimension);
  for (int k = 0; k < std::ssize(space.boundaryNodes); ++k)
    space.set(boundaryLoad_, k, space.at(load, space.boundaryNodes[k]));
  divergence_.assign(solved.pressure.begin(), solved.pressure.end());
  for (double& value : divergence_) value *= -matrix_.penalty;
  solved.boundaryLoad = boundaryLoad_;
  solved.divergence = divergence_;
  return solved;
}

}  // namespace savflow
