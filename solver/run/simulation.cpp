#include "solver/run/simulation.hpp"

#include <algorithm>
#include <utility>

#include "solver/fem/memory_check.hpp"
#include "solver/run/error_norms.hpp"
#include "solver/run/time_loop.hpp"

namespace savflow {
namespace {

void requireSameOnAllRanks(const Mesh& mesh, Cluster& cluster) {
  double print = 0;
  for (std::size_t k = 0; k < mesh.cells.size(); ++k)
    print += static_cast<double>(k % 7) * (mesh.cells[k] + norm(mesh.nodes[mesh.cells[k]]));
  std::array<double, 2> extremes{print, -print};
  cluster.max(extremes);
  if (extremes[0] != -extremes[1])
    throw InputError("The ranks have different meshes. Export the mesh to a file that they all read.",
                     "mesh");
}

/// Refuses a mesh that is far too large before any time is spent on it. The analysis gives the exact figure.
std::shared_ptr<const Mesh> admitted(std::shared_ptr<const Mesh> mesh, const Case& setup,
                                     const SolverOptions& options, const Progress& progress) {
  if (!options.cluster) requireMemory(estimateCost(*mesh).bytes, setup, *mesh, nullptr, 2.5);
  if (options.cluster) requireSameOnAllRanks(*mesh, *options.cluster);
  progress.update("Assembling");
  return mesh;
}

/// A P1 field of the space, times `factor`, at all nodes of the mesh.
std::vector<double> onMeshNodes(const Space& space, const std::vector<double>& atVertices, double factor) {
  const Mesh& mesh = *space.mesh;
  std::vector<double> values(mesh.nodeCount());
  for (int vertex = 0; vertex < mesh.vertexCount; ++vertex)
    values[vertex] = factor * atVertices[space.nodeOf[vertex]];
  for (int cell = 0; cell < mesh.cellCount(); ++cell) {
    const auto nodes = mesh.cell(cell);
    for (int local = mesh.dimension + 1; local < mesh.nodesPerCell(); ++local) {
      const auto [a, b] = edgeVertices[local - mesh.dimension - 1];
      values[nodes[local]] = 0.5 * (values[nodes[a]] + values[nodes[b]]);
    }
  }
  return values;
}

}  // namespace

class Simulation::Engine {
 public:
  Engine(const Case& ofCase, std::shared_ptr<const Mesh> mesh, const SolverOptions& options,
         const Progress& progress)
      : setup(std::make_shared<const Case>(ofCase)),
        discretisation(ofCase, admitted(std::move(mesh), ofCase, options, progress), options.threads,
                       options.cluster),
        loop(discretisation, options.referenceSolver, progress) {}

  /// Measured on the velocity, where the history's comes from the constraint equation.
  const std::vector<double>& divergence() {
    const std::pair moment(loop.steps(), loop.time());
    if (divergenceAt_ != moment)
      divergence_ = discretisation.constrainedDivergence(loop.stepper().velocity());
    divergenceAt_ = moment;
    return divergence_;
  }

  std::shared_ptr<const Case> setup;
  Discretisation discretisation;
  TimeLoop loop;

 private:
  std::vector<double> divergence_;
  std::pair<long, double> divergenceAt_{-1, 0};
};

Simulation::Simulation(const Case& setup, std::shared_ptr<const Mesh> mesh, const SolverOptions& options,
                       const Progress& progress)
    : engine_(std::make_unique<Engine>(setup, std::move(mesh), options, progress)) {
  engine_->loop.start(progress);
}

Simulation::Simulation(const Case& setup, std::shared_ptr<const Mesh> mesh, const SavedState& from,
                       const SolverOptions& options, const Progress& progress)
    : engine_(std::make_unique<Engine>(setup, std::move(mesh), options, progress)) {
  engine_->loop.resume(from, progress);
}

Simulation::Simulation(Simulation&&) noexcept = default;
Simulation& Simulation::operator=(Simulation&&) noexcept = default;
Simulation::~Simulation() = default;

void Simulation::step(const Progress& progress) {
  engine_->loop.step(progress);
}
bool Simulation::finished() const {
  return engine_->loop.finished();
}
double Simulation::time() const {
  return engine_->loop.time();
}
double Simulation::stepSize() const {
  return engine_->loop.stepper().clock().step;
}
const Case& Simulation::setup() const {
  return *engine_->setup;
}
const History& Simulation::history() const {
  return engine_->loop.monitors().history();
}
std::size_t Simulation::settledRows() const {
  return engine_->loop.settledRows();
}
const std::vector<Notice>& Simulation::notices() const {
  return engine_->loop.notices();
}

Cluster* Simulation::cluster() const {
  return engine_->discretisation.cluster.get();
}
const std::vector<int>& Simulation::ownCells() const {
  return engine_->discretisation.ownCells;
}

std::shared_ptr<const Snapshot> Simulation::snapshot() const {
  const Space& space = engine_->discretisation.space;
  const TimeLoop& loop = engine_->loop;
  auto snapshot = std::make_shared<Snapshot>(
      Snapshot{.setup = engine_->setup,
               .mesh = space.mesh,
               .time = time(),
               .step = loop.steps(),
               .pressure = onMeshNodes(space, loop.monitors().readings.pressure.now, setup().fluid.density),
               .divergence = onMeshNodes(space, engine_->divergence(), 1)});
  const std::span<const double> velocity = loop.stepper().velocity();
  snapshot->velocity.reserve(space.nodeOf.size());
  for (const int node : space.nodeOf) snapshot->velocity.push_back(space.at(velocity, node));
  return snapshot;
}

Summary Simulation::summary(bool withErrors) const {
  const Discretisation& on = engine_->discretisation;
  const TimeLoop& loop = engine_->loop;
  const StepReport& report = loop.stepper().report();
  Summary summary{.dimension = on.space.dimension,
                  .cells = on.space.mesh->cellCount(),
                  .unknowns = on.space.size(),
                  .ranks = on.cluster ? on.cluster->size() : 1,
                  .steps = loop.steps(),
                  .time = time(),
                  .unreliable = std::any_of(
                      notices().begin(), notices().end(),
                      [](const Notice& notice) { return notice.severity == Notice::Severity::Unreliable; }),
                  .steady = loop.steady(),
                  .notices = notices(),
                  .kineticEnergy = report.kineticEnergy,
                  .savEnergy = report.savEnergy,
                  .q = report.q,
                  .forces = loop.monitors().forces(),
                  .probes = loop.monitors().probes(loop.stepper().velocity())};
  for (const double value : engine_->divergence())
    summary.divergenceMax = std::max(summary.divergenceMax, std::abs(value));
  if (withErrors) {
    const Readings& readings = loop.monitors().readings;
    const bool stepped = !readings.pressure.solved.empty();
    summary.errors = errorNorms(on, loop.stepper().velocity(), time(),
                                stepped ? readings.pressure.solved : readings.pressure.now,
                                stepped ? readings.solvedAt : time());
  }
  return summary;
}

SavedState Simulation::save() const {
  return {engine_->setup, engine_->discretisation.space.mesh, engine_->loop.save(), history(), notices()};
}

}  // namespace savflow
