#include "solver/fem/step_system.hpp"

#include <algorithm>

#include "solver/base/memory.hpp"
#include "solver/base/text.hpp"
#include "solver/fem/elimination_order.hpp"
#include "solver/mesh/measures.hpp"

namespace savflow {
namespace {

using Block = Operators::Block;

void projectRows(Block& block, const Constraints::Sliding& sliding, int dimension) {
  for (int j = 0; j < 4; ++j) {
    const Point column = sliding.project({block[0][j], block[1][j], block[2][j]});
    for (int i = 0; i < dimension; ++i) block[i][j] = column[i];
  }
}

void projectColumns(Block& block, const Constraints::Sliding& sliding, int dimension) {
  for (auto& row : block)
    std::copy_n(sliding.project({row[0], row[1], row[2]}).begin(), dimension, row.begin());
}

double largest(std::span<const double> values) {
  double result = 0;
  for (const double value : values) result = std::isnan(value) ? INFINITY : std::max(result, std::abs(value));
  return result;
}

}  // namespace

void requireMemory(double bytes, const Case& setup, const Mesh& mesh, Cluster* cluster, double doubt) {
  const double sharers = cluster != nullptr ? cluster->ranksOnMachine() : 1;
  std::array<double, 2> worst{bytes * sharers / std::max(availableMemory(), 1.0), bytes * sharers};
  if (cluster != nullptr) cluster->max(worst);
  const auto [excess, needed] = worst;
  if (excess <= doubt) return;
  // With cells of size h, the factor grows a little faster than h^-2 in 2D, and as h^-4 in 3D.
  const double coarser = 1.1 * std::pow(excess, mesh.dimension == 2 ? 0.5 : 0.25);
  std::string mend = "Make the cells " + roundedText(coarser, 2) + " times larger";
  if (setup.mesh.size) mend += " (mesh.size = " + roundedText(*setup.mesh.size * coarser, 2);
  if (setup.mesh.size && setup.mesh.bodySize)
    mend += ", mesh.body_size = " + roundedText(*setup.mesh.bodySize * coarser, 2);
  if (setup.mesh.size) mend += ")";
  throw InputError("This mesh needs " + roundedText(needed / 1e9, 3) + " GB of memory, and " +
                       roundedText(needed / excess / 1e9, 3) + " GB are free. " + mend +
                       ", or run it on a cluster.",
                   "mesh.size");
}

StepSystem::StepSystem(const Discretisation& discretisation, bool referenceSolver, const Progress& progress)
    : on_(discretisation) {
  progress.update("Ordering");
  unknowns_ = eliminationOrder(on_.space, on_.constraints);
  progress.update("Analysing");
  const SparseMatrix upper = upperTriangle({});
  solver_ = on_.cluster       ? on_.cluster->makeSolver(upper, unknowns_)
            : referenceSolver ? makeCholmodSolver(upper, unknowns_)
                              : makePanelSolver(upper, unknowns_, on_.team);
  requireMemory(solver_->factorBytes(), on_.setup, *on_.space.mesh, on_.cluster.get());
}

SparseMatrix StepSystem::upperTriangle(const Coefficients& coefficients) const {
  const Space& space = on_.space;
  const Operators& operators = on_.operators;
  const int dimension = space.dimension;
  std::vector<int> placeOf(space.size(), -1);
  for (std::size_t k = 0; k < unknowns_.size(); ++k) placeOf[unknowns_[k]] = static_cast<int>(k);
  std::vector<const Constraints::Sliding*> slidingOf(space.nodeCount, nullptr);
  for (const Constraints::Sliding& sliding : on_.constraints.sliding) slidingOf[sliding.node] = &sliding;

  SparseMatrix upper;
  const std::size_t room = operators.viscous.size() / 2 + operators.divergence.size() +
                           operators.pressureMass.size() + space.size();
  upper.index.reserve(room);
  upper.value.reserve(room);
  for (const int unknown : unknowns_) {
    const bool isPressure = unknown >= space.velocitySize();
    const int node = isPressure ? unknown - space.velocitySize() : unknown / dimension;
    const int row = isPressure ? dimension : unknown % dimension, place = placeOf[unknown];
    for (int entry = operators.mass.start[node]; entry < operators.mass.start[node + 1]; ++entry) {
      const int other = operators.mass.index[entry];
      const int pressurePlace = other < space.vertexCount ? placeOf[space.velocitySize() + other] : -1;
      if (placeOf[(other + 1) * dimension - 1] < place && pressurePlace < place) continue;
      Block block = operators.block(node, entry, coefficients);
      const double scale = block[0][0];
      if (slidingOf[node] != nullptr) projectRows(block, *slidingOf[node], dimension);
      if (slidingOf[other] != nullptr) projectColumns(block, *slidingOf[other], dimension);
      if (slidingOf[node] != nullptr && other == node && !isPressure)
        for (int j = 0; j < dimension; ++j)
          block[row][j] += scale * ((row == j) - slidingOf[node]->projector[row][j]);
      for (int j = 0; j < dimension; ++j)
        if (placeOf[other * dimension + j] >= place) upper.add(placeOf[other * dimension + j], block[row][j]);
      if (pressurePlace >= place) upper.add(pressurePlace, block[row][dimension]);
    }
    upper.endRow();
  }
  return upper;
}

void StepSystem::factorize(const Coefficients& coefficients, const Progress& progress) {
  if (factorized_ == coefficients) return;
  factorized_.reset();
  solver_->factorize(upperTriangle(coefficients), progress);
  requireAccurate(coefficients);
  factorized_ = coefficients;
}

std::vector<double> StepSystem::solve(std::span<const double> load) {
  std::vector<double> pairs(2 * load.size()), solution(load.size());
  for (std::size_t k = 0; k < load.size(); ++k) pairs[2 * k] = load[k];
  on_.constraints.projectSliding(pairs.data(), on_.space.dimension, 2);
  SplitSystem system{.load = pairs.data(), .solution = solution.data()};
  solver_->forward({&system, 1});
  solver_->backward({&system, 1});
  return solution;
}

// Without pivoting nothing else would notice a breakdown, so each factor has to recover a known velocity.
void StepSystem::requireAccurate(const Coefficients& coefficients) {
  const Space& space = on_.space;
  std::vector<double> known(space.size());
  for (const int unknown : unknowns_)
    if (unknown < space.velocitySize()) known[unknown] = std::fmod(unknown * 0.6180339887498949, 1.0) - 0.5;
  on_.constraints.projectSliding(known.data(), space.dimension);
  std::vector<double> load = on_.operators.multiply(coefficients, known);
  on_.sumOverRanks(load);
  std::vector<double> error = solve(load);
  error.resize(space.velocitySize());
  for (std::size_t k = 0; k < error.size(); ++k) error[k] -= known[k];
  if (getenv("STAT")) fprintf(stderr, "factor error %g\n", largest(error));
  if (largest(error) > 1e-4)
    throw InputError("The step's matrix is too ill-conditioned to solve (the error is " +
                         roundedText(largest(error), 2) +
                         "). Raise scheme.epsilon, lower scheme.grad_div, or mend the mesh's flattest cells.",
                     "scheme.epsilon");
}

// The factor has a small penalty, which keeps it regular. Refinement against the true system removes it.
std::vector<double> StepSystem::project(std::span<const double> velocity, std::span<const double> admissible,
                                        const Progress& progress) {
  constexpr int mostRefinements = 12;
  const Space& space = on_.space;
  const double diameter = norm(bounds(*space.mesh).max - bounds(*space.mesh).min);
  factorize({.mass = 1, .penalty = 1e-6 / (diameter * diameter)}, progress);

  std::vector<double> target(space.size()), x(space.size());
  on_.operators.mass.multiply(velocity.data(), target.data(), space.dimension);
  std::copy(admissible.begin(), admissible.end(), x.begin());
  for (int pass = 0; pass < mostRefinements; ++pass) {
    std::vector<double> residual = on_.operators.multiply({.mass = 1}, x);
    for (int k = 0; k < space.size(); ++k) residual[k] = target[k] - residual[k];
    on_.sumOverRanks(residual);
    const std::vector<double> change = solve(residual);
    for (int k = 0; k < space.size(); ++k) x[k] += change[k];
    const auto velocityOf = [&](const std::vector<double>& v) {
      return std::span(v).first(space.velocitySize());
    };
    if (largest(velocityOf(change)) <= 1e-10 * largest(velocityOf(x))) break;
  }
  x.resize(space.velocitySize());
  return x;
}

}  // namespace savflow
