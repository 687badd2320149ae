#include "solver/operators/solver_kind.hpp"

#include "solver/base/memory.hpp"
#include "solver/case/queries.hpp"
#include "solver/mesh/measures.hpp"
#include "solver/operators/discretisation.hpp"

namespace savflow {

long unknownsOf(const Mesh& mesh) {
  return static_cast<long>(mesh.dimension) * mesh.nodeCount() + mesh.vertexCount;
}

// Fitted to measured peaks (docs/performance.md). A row of the factor grows as log n in 2D, and as n^(1/3) in
// 3D.
double directBytes(int dimension, long unknowns) {
  const auto n = static_cast<double>(unknowns);
  return 2e7 + n * (dimension == 2 ? 900 + 8 * std::max(11 * std::log2(n) - 85, 20.0)
                                   : 2400 + 8 * 14 * std::cbrt(n));
}

double iterativeBytes(const Case& setup, int dimension, long unknowns) {
  return 1e8 +
         static_cast<double>(unknowns) * ((dimension == 2 ? 1800 : 2500) + (solvesSteady(setup) ? 1300 : 0));
}

bool takesIterativeSolver(const Case& setup, const Mesh& mesh, Cluster* cluster) {
  if (setup.scheme.linearSolver != LinearSolverKind::Auto)
    return setup.scheme.linearSolver == LinearSolverKind::Iterative;
  if (setup.scheme.method == Method::Projection && !solvesSteady(setup)) return false;
  // Beyond this the factors take longer than iterating does, unless error bars and modes ask for many solves
  // with one.
  constexpr long mostDirectUnknowns = 450'000;
  const bool solvesOften = solvesSteady(setup) && (setup.solve.checks || setup.solve.accuracy);
  const double share = cluster != nullptr ? 1.0 * cluster->ranksOnMachine() / cluster->size() : 1;
  const bool fits = (solvesSteady(setup) ? 1.8 : 1) * share * directBytes(mesh) < 0.9 * availableMemory();
  const bool slow = mesh.dimension == 3 && !solvesOften && unknownsOf(mesh) > mostDirectUnknowns;
  return Ranks(cluster).any((slow || !fits) && iterativeBytes(setup, mesh) < directBytes(mesh) && hasPetsc());
}

// For a tenth of the cells: sweeps alone cope with a few small ones.
bool reachesFar(const Discretisation& discretisation, double mass, double diffusivity) {
  const Mesh& mesh = *discretisation.space.mesh;
  const double reach =
      std::sqrt(diffusivity / mass) + (diffusivity > 0 ? 0.1 * discretisation.scales.speed / mass : 0);
  const Space& space = discretisation.space;
  const int stride = 1 + discretisation.survey.cellCount / 2000;
  double votes = 0;
  for (const int cell : discretisation.ownCells)
    if ((space.piece ? space.piece->cells[cell] : cell) % stride == 0)
      votes += cellMeasure(mesh, cell) < std::pow(reach, mesh.dimension) ? 9 : -1;
  return space.ranks.sum(votes) > 0;
}

}  // namespace savflow
