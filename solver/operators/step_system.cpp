#include "solver/operators/step_system.hpp"

#include <algorithm>
#include <utility>

#include "solver/base/text.hpp"
#include "solver/mesh/measures.hpp"
#include "solver/operators/elimination_order.hpp"
#include "solver/operators/memory_check.hpp"

namespace savflow {
namespace {

constexpr double largestFactorError = 1e-4;

double largest(std::span<const double> values) {
  double result = 0;
  for (const double value : values) result = std::isnan(value) ? INFINITY : std::max(result, std::abs(value));
  return result;
}

}  // namespace

template <class Visit>
void StepSystem::visitUpperRow(int place, const Visit& visit) const {
  const Space& space = discretisation_.space;
  const Pattern& pattern = discretisation_.operators.mass;
  const int unknown = unknowns_[place];
  int node = unknown / space.dimension, i = unknown % space.dimension;
  if (unknown >= space.size()) {
    node = (unknown - space.size()) % space.nodeCount;
    i = space.dimension + 1 + (unknown - space.size()) / space.nodeCount;
  } else if (unknown >= space.velocitySize()) {
    node = unknown - space.velocitySize();
    i = space.dimension;
  }
  for (int entry = pattern.start[node]; entry < pattern.start[node + 1]; ++entry) {
    const int other = pattern.index[entry];
    for (int j = 0; j < space.unknownsAt(other); ++j)
      if (const int column = placeOf_[space.entryOf(other, j)]; column >= place)
        visit(column, node, i, entry, j);
    for (int k = 0; k < std::ssize(scalars_); ++k)
      if (const int column = placeOf_[space.scalarStart(k) + other]; column >= place)
        visit(column, node, i, entry, space.dimension + 1 + k);
  }
}

StepSystem::StepSystem(const Discretisation& discretisation, const Progress& progress,
                       std::vector<const ScalarJacobian*> scalars)
    : discretisation_(discretisation),
      scalars_(std::move(scalars)),
      size_(discretisation.space.scalarStart(static_cast<int>(scalars_.size()))) {
  progress.update("Ordering");
  unknowns_ = discretisation_.unknowns.get();
  if (!scalars_.empty())
    unknowns_ =
        eliminationOrder(discretisation.space, discretisation.constraints, discretisation.activeScalars());
  progress.update("Analysing");
  placeOf_.assign(size_, -1);
  for (std::size_t place = 0; place < unknowns_.size(); ++place)
    placeOf_[unknowns_[place]] = static_cast<int>(place);
  for (std::size_t place = 0; place < unknowns_.size(); ++place) {
    visitUpperRow(static_cast<int>(place), [&](int column, auto...) { upper_.index.push_back(column); });
    upper_.endRow();
  }
  solver_ = discretisation_.makeSolver(upper_, unknowns_);
  requireMemory(solver_->factorBytes() + sizeof(double) * upper_.index.size(), discretisation_.setup,
                *discretisation_.space.mesh, discretisation_.cluster.get());
}

double StepSystem::carried(const ConvectionMatrix& convection, std::size_t entry, int i, int j) const {
  const int dimension = discretisation_.space.dimension;
  if (i < dimension && j < dimension) return convection.coupling(entry, i, j);
  if (i == dimension || j == dimension) return 0;
  const ScalarJacobian& scalar = *scalars_[std::max(i, j) - dimension - 1];
  if (i < dimension) return scalar.force[entry * dimension + i];
  return j < dimension ? scalar.ofFlow[entry * dimension + j] : i == j ? scalar.own[entry] : 0;
}

std::vector<double> StepSystem::fill(const Coefficients& coefficients, const ConvectionMatrix* convection) {
  const Operators& operators = discretisation_.operators;
  const int dimension = discretisation_.space.dimension;
  std::vector<const Constraints::Sliding*> slidingOf(discretisation_.space.nodeCount, nullptr);
  for (const Constraints::Sliding& sliding : discretisation_.constraints.sliding)
    slidingOf[sliding.node] = &sliding;
  const auto projector = [&](int node, int i, int k) -> double {
    return slidingOf[node] != nullptr && i < dimension && k < dimension ? slidingOf[node]->projector[i][k]
                                                                        : i == k;
  };
  // Entry (i, j) of P A P, for the block of A that couples two nodes.
  const auto projected = [&](int node, int i, int other, int j, const auto& block) {
    if (slidingOf[node] == nullptr && slidingOf[other] == nullptr) return block(i, j);
    double sum = 0;
    for (int k = i < dimension ? 0 : i; k < std::max(dimension, i + 1); ++k)
      for (int l = j < dimension ? 0 : j; l < std::max(dimension, j + 1); ++l)
        sum += projector(node, i, k) * block(k, l) * projector(other, l, j);
    return sum;
  };

  upper_.value.resize(upper_.index.size());
  std::vector<double> lower(convection != nullptr ? upper_.index.size() : 0);
  discretisation_.team.forShares(upper_.rowCount(), [&](int, Share rows) {
    int next = upper_.start[rows.begin];
    const auto put = [&](int, int node, int i, int entry, int j) {
      const int other = operators.mass.index[entry], at = next++;
      upper_.value[at] = projected(node, i, other, j, [&](int k, int l) {
        return std::max(k, l) > dimension ? 0 : operators.coupling(node, k, entry, l, coefficients);
      });
      if (other == node && slidingOf[node] != nullptr)
        upper_.value[at] +=
            ((i == j) - projector(node, i, j)) * operators.coupling(node, 0, entry, 0, coefficients);
      if (convection == nullptr) return;
      lower[at] = upper_.value[at] + projected(node, i, other, j, [&](int k, int l) {
                    return carried(*convection, mirrors_[entry], l, k);
                  });
      upper_.value[at] +=
          projected(node, i, other, j, [&](int k, int l) { return carried(*convection, entry, k, l); });
    };
    for (int place = rows.begin; place < rows.end; ++place) visitUpperRow(place, put);
  });
  return lower;
}

void StepSystem::factorize(const Coefficients& coefficients, const Progress& progress) {
  if (factorized_ == coefficients) return;
  factorized_.reset();
  withResistances_.reset();
  if (unpivoted_) solver_ = std::move(unpivoted_);
  fill(coefficients, nullptr);
  solver_->factorize(upper_, progress);
  upper_.value = std::vector<double>();
  if (const double error = factorError(coefficients, nullptr); error > largestFactorError)
    throw InputError("The step's matrix is too ill-conditioned to solve (the error is " +
                         roundedText(error, 2) +
                         "). Raise scheme.epsilon, lower scheme.grad_div, or mend the mesh's flattest cells.",
                     "scheme.epsilon");
  addResistances(coefficients.viscous, true);
  factorized_ = coefficients;
}

void StepSystem::factorize(const Coefficients& coefficients, const ConvectionMatrix& convection,
                           const Progress& progress) {
  factorized_.reset();
  withResistances_.reset();
  if (mirrors_.empty()) {
    requireRoomForLu();
    mirrors_ = discretisation_.operators.mass.mirrors();
  }
  const std::vector<double> lower = fill(coefficients, &convection);
  if (unpivoted_) solver_ = std::move(unpivoted_);
  solver_->factorizeLu(upper_, lower, progress);
  // MUMPS has pivoted already.
  if (!discretisation_.cluster && factorError(coefficients, &convection) > largestFactorError) {
    unpivoted_ = std::exchange(solver_, makeCholmodSolver(upper_, unknowns_));
    solver_->factorizeLu(upper_, lower, progress);
  }
  upper_.value = std::vector<double>();
  addResistances(coefficients.viscous, false);
}

void StepSystem::requireRoomForLu() const {
  requireMemory(solver_->factorBytes() + 2 * sizeof(double) * upper_.index.size(), discretisation_.setup,
                *discretisation_.space.mesh, discretisation_.cluster.get());
}

bool StepSystem::hasRoomForLu() const {
  try {
    if (mirrors_.empty()) requireRoomForLu();
    return true;
  } catch (const InputError&) {
    return false;
  }
}

void StepSystem::addResistances(double weight, bool symmetric) {
  const Space& space = discretisation_.space;
  std::vector<LowRankUpdate::Term> terms;
  for (std::size_t patch = 0; patch < discretisation_.resistances.size(); ++patch) {
    if (weight * discretisation_.resistances[patch] == 0) continue;
    std::vector<double> rate(space.size());
    discretisation_.flowRates[patch].addTo(rate);
    discretisation_.constraints.projectSliding(rate, space.dimension);
    terms.push_back({SparseVector(rate), weight * discretisation_.resistances[patch]});
  }
  if (!terms.empty()) withResistances_.emplace(*solver_, terms, size_, symmetric);
}

std::vector<double> StepSystem::solve(std::vector<double> load, bool transposed) {
  std::vector<double> solution(load.size());
  discretisation_.constraints.projectSliding(load, discretisation_.space.dimension);
  solver().solve(std::span(load).first(size_), std::span(solution).first(size_), transposed);
  return solution;
}

// Without pivoting nothing else would notice a breakdown, so each factor has to recover a known velocity.
double StepSystem::factorError(const Coefficients& coefficients, const ConvectionMatrix* convection) {
  const Space& space = discretisation_.space;
  std::vector<double> known(size_);
  for (const int unknown : unknowns_)
    if (unknown < space.velocitySize())
      known[unknown] = static_cast<double>(unknown * 7919L % 1009) / 1009 - 0.5;
  discretisation_.constraints.projectSliding(known, space.dimension);
  std::vector<double> load = discretisation_.operators.multiply(coefficients, known);
  if (convection != nullptr) convection->addProduct(1, known, load);
  load.resize(size_);
  for (int k = 0; k < std::ssize(scalars_); ++k)
    scalars_[k]->addProduct(discretisation_.operators, space.scalarStart(k), 1, known, load);
  discretisation_.sumOverRanks(load);
  std::vector<double> error = solve(load);
  error.resize(space.velocitySize());
  for (std::size_t k = 0; k < error.size(); ++k) error[k] -= known[k];
  return largest(error);
}

// The factor has a small penalty, which keeps it regular. Refinement against the true system removes it.
std::vector<double> StepSystem::project(std::span<const double> velocity, std::span<const double> admissible,
                                        const Progress& progress) {
  constexpr int mostRefinements = 40;
  const Space& space = discretisation_.space;
  const double diameter = bounds(*space.mesh).diagonal();
  factorize({.mass = 1, .penalty = 1e-6 / (diameter * diameter)}, progress);

  std::vector<double> target(space.size()), x(space.size());
  discretisation_.operators.mass.multiply(velocity, target, space.dimension);
  std::copy(admissible.begin(), admissible.end(), x.begin());
  for (int pass = 0;; ++pass) {
    std::vector<double> residual = discretisation_.operators.multiply({.mass = 1}, x);
    for (int k = 0; k < space.size(); ++k) residual[k] = target[k] - residual[k];
    discretisation_.sumOverRanks(residual);
    const std::vector<double> change = solve(residual);
    for (int k = 0; k < space.size(); ++k) x[k] += change[k];
    const auto velocityOf = [&](const std::vector<double>& v) {
      return std::span(v).first(space.velocitySize());
    };
    // All of a field may be a gradient, so what it came with counts too.
    const double size = std::max(largest(velocityOf(x)), 1e-3 * largest(velocity));
    if (largest(velocityOf(change)) <= (pass < mostRefinements ? 1e-10 : 1e-6) * size) break;
    if (pass == mostRefinements)
      throw InputError(
          "The projection of the starting flow does not converge. Mend the mesh's flattest cells, or set "
          "scheme.project_start = false.",
          "scheme.project_start");
  }
  x.resize(space.velocitySize());
  return x;
}

}  // namespace savflow
