#include "solver/schemes/projection_stepper.hpp"

#include <numeric>
#include <optional>
#include <utility>

#include "solver/fem/cell_pass.hpp"
#include "solver/fem/facets.hpp"
#include "solver/fem/force_gauge.hpp"
#include "solver/fem/loads.hpp"
#include "solver/fem/open_boundary.hpp"
#include "solver/fem/step_system.hpp"
#include "solver/linalg/definite_solver.hpp"
#include "solver/linalg/krylov.hpp"
#include "solver/schemes/projection_matrices.hpp"

namespace savflow {
namespace {

using Vector = std::vector<double>;

double dot(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

Vector plus(Vector a, double factor, std::span<const double> b) {
  for (std::size_t k = 0; k < a.size(); ++k) a[k] += factor * b[k];
  return a;
}

/// The vertices on open boundaries, and one in each closed region, where the pressure level is free.
std::vector<char> givenPressures(const Discretisation& on) {
  std::vector<char> given(on.space.vertexCount, false), needsOne = on.constraints.closed;
  for (std::size_t patch = 0; patch < on.conditions.size(); ++patch)
    if (isOpen(on.conditions[patch]))
      for (const int node : patchNodes(*on.space.mesh, on.space.mesh->patches[patch]))
        if (node < on.space.mesh->vertexCount) given[on.space.nodeOf[node]] = true;
  for (int v = 0; v < on.space.vertexCount; ++v)
    if (std::exchange(needsOne[on.constraints.regionOf[v]], false)) given[v] = true;
  return given;
}

class ProjectionStepper final : public Stepper {
 public:
  ProjectionStepper(const Discretisation& discretisation, const Progress& progress)
      : on_(discretisation),
        loads_(on_),
        cells_(on_),
        openBoundary_(on_),
        matrices_(on_),
        poisson_(matrices_.laplacian, givenPressures(on_), on_.team, progress),
        mass_(on_.operators.mass, std::vector<char>(on_.space.nodeCount, false), on_.team, progress),
        scratch_(cells_.makeLoad()) {
    for (const ForceMonitor& monitor : on_.setup.forces) gauges_.emplace_back(on_, monitor.boundary);
    report_.forces.resize(gauges_.size());
    loads_.evaluate(0, loadValues_);
  }

  Vector project(std::span<const double> velocity, std::span<const double> admissible,
                 const Progress& progress) override {
    return StepSystem(on_, false, progress).project(velocity, admissible, progress);
  }

  void restore(const FlowState& state) override {
    if (state.clock.step != state_.clock.step) preconditioner_.reset();
    state_ = state;
    measure();
  }
  void save(FlowState& state) const override { state = state_; }
  void undo() override { restore(previous_); }

  void prepare(const Progress& progress) override {
    if (preconditioner_) return;
    helmholtz_ = matrices_.helmholtz(1 / state_.clock.step);
    preconditioner_.emplace(helmholtz_, on_.constraints.fixed, on_.team, progress);
  }

  void step() override {
    const Team::Round round(on_.team);
    previous_ = state_;
    const Vector& before = previous_.levels[0].velocity;
    const double dt = state_.clock.step, time = state_.clock.time(++state_.clock.tick);

    if (loads_.dependsOnTime()) loads_.evaluate(time, loadValues_);
    Vector load = loadValues_.body, backflow(before.size());
    load.resize(before.size());
    openBoundary_.apply(before.data(), before.data(), 0, backflow.data(), 1);
    load = plus(plus(load, 1 / dt, times(on_.operators.mass, before)), -1, backflow);
    SparseMatrix matrix = helmholtz_;
    matrices_.addConvection(before, matrix);
    const Vector tentative = solveMomentum(matrix, load, before, time);

    state_.pressure = solvePressure(tentative, time);
    on_.removeMeanPressure(state_.pressure);
    const Vector gradient = matrices_.gradient(state_.pressure);
    Vector correction(before.size());
    mass_.solve(gradient.data(), correction.data(), on_.space.dimension);
    state_.levels[0].before = before;
    state_.levels[0].velocity = plus(tentative, -dt, correction);
    state_.spanBefore = dt;

    const double energyBefore = report_.kineticEnergy;
    measure();
    report_.pressureTime = time;
    report_.budget.change = report_.kineticEnergy - energyBefore;
    const Vector reaction = plus(times(matrix, tentative), -1, load);
    const Vector convection =
        plus(plus(times(matrix, tentative), -1, times(helmholtz_, tentative)), 1, backflow);
    account(tentative, reaction, convection, correction);

    Vector solution = tentative;
    solution.insert(solution.end(), state_.pressure.begin(), state_.pressure.end());
    // The gauge takes off (p, div v); with (grad p, v) in the load, what remains is the pressure on the wall.
    Vector wholeLoad = plus(plus(plus(load, 1, backflow), -1, convection), 1, gradient);
    const SparseVector& traction = loadValues_.traction;
    for (std::size_t k = 0; k < traction.index.size(); ++k) wholeLoad[traction.index[k]] += traction.value[k];
    for (std::size_t k = 0; k < gauges_.size(); ++k)
      report_.forces[k] = gauges_[k].force(solution.data(), 1 / dt, gauges_[k].sum(wholeLoad.data(), 1));
  }

  const Clock& clock() const override { return state_.clock; }
  const StepReport& report() const override { return report_; }
  std::span<const double> velocity() const override { return state_.levels[0].velocity; }
  std::span<const double> pressure() const override { return state_.pressure; }
  Variation variation() const override {
    return measureVariation(velocity(), state_.levels[0].before, previous_.levels[0].before,
                            state_.spanBefore, previous_.spanBefore, on_.space.dimension);
  }

 private:
  Vector times(const SparseMatrix& matrix, const Vector& velocity) const {
    Vector result(velocity.size());
    matrix.multiply(velocity.data(), result.data(), on_.space.dimension);
    return result;
  }

  void addSlipCurvature(const double* velocity, double* out) const {
    for (const Operators::Entry& entry : on_.operators.slipCurvature)
      out[entry.row] += entry.value * velocity[entry.column];
  }

  void keepFree(double* vector) const {
    for (int node = 0; node < on_.space.nodeCount; ++node)
      if (on_.constraints.fixed[node])
        std::fill_n(vector + node * on_.space.dimension, on_.space.dimension, 0.0);
    on_.constraints.projectSliding(vector, on_.space.dimension);
  }

  /// Solves for the change from the last velocity, which has no part at the boundary.
  Vector solveMomentum(const SparseMatrix& matrix, const Vector& load, Vector guess, double time) {
    const LinearMap apply = [&](const double* in, double* out) {
      matrix.multiply(in, out, on_.space.dimension);
      addSlipCurvature(in, out);
      keepFree(out);
    };
    const LinearMap precondition = [&](const double* in, double* out) {
      preconditioner_->solve(in, out, on_.space.dimension);
      keepFree(out);
    };
    on_.impose(guess, time);
    Vector product(load.size()), change(load.size());
    apply(guess.data(), product.data());
    Vector residual = plus(load, -1, product);
    keepFree(residual.data());
    if (!std::isfinite(dot(residual, residual))) return residual;
    if (!solveByBiCgStab(apply, precondition, residual, change, 1e-10))
      throw InputError(
          "The projection method's momentum equation does not converge with this step. Shorten time.step.",
          "time.step");
    return plus(guess, 1, change);
  }

  Vector solvePressure(const Vector& tentative, double time) {
    const Mesh& mesh = *on_.space.mesh;
    Vector given(on_.space.vertexCount), load(given.size()), pressure(given.size());
    for (std::size_t patch = 0; patch < mesh.patches.size(); ++patch) {
      if (on_.conditions[patch].type != BoundaryType::Pressure) continue;
      for (const int node : patchNodes(mesh, mesh.patches[patch]))
        if (node < mesh.vertexCount)
          given[on_.space.nodeOf[node]] = loads_.pressure(static_cast<int>(patch), mesh.nodes[node], time);
    }
    matrices_.laplacian.multiply(given.data(), load.data());
    load = plus(load, 1 / state_.clock.step, on_.operators.weakDivergence(tentative));
    poisson_.solve(load.data(), pressure.data());
    return plus(given, -1, pressure);
  }

  // The momentum equation tested with w, and u_next = w - dt c with M c = grad p, give
  // change = work - viscous - |w - u|^2/2 - dt^2 |c|^2/2 - dt u_next.M c.
  void account(const Vector& tentative, const Vector& reaction, const Vector& convection,
               const Vector& correction) {
    const double dt = state_.clock.step;
    const Vector jump = plus(tentative, -1, state_.levels[0].before),
                 massCorrection = times(on_.operators.mass, correction);
    Vector stress = plus(times(helmholtz_, tentative), -1 / dt, times(on_.operators.mass, tentative));
    addSlipCurvature(tentative.data(), stress.data());
    double work = 0;
    for (const Constraints::Moving& moving : on_.constraints.moving)
      work += savflow::dot(on_.space.at(reaction, moving.node), on_.space.at(tentative, moving.node));

    EnergyBudget& budget = report_.budget;
    budget.viscous = dt * dot(tentative, stress);
    budget.numerical =
        0.5 * dot(jump, times(on_.operators.mass, jump)) + 0.5 * dt * dt * dot(correction, massCorrection);
    // The pressure's work on u_next is done partly through the boundary, and partly against its divergence.
    const double pressureWork = -dt * dot(velocity(), massCorrection);
    budget.penalty = -dt * dot(state_.pressure, on_.operators.weakDivergence(velocity()));
    budget.forcing = dt * dot(loadValues_.body, tentative);
    budget.boundary = dt * (work - dot(tentative, convection)) + pressureWork + budget.penalty;
  }

  void measure() {
    FlowState::Level& level = state_.levels[0];
    CellSums sums;
    cells_.run({level.velocity.data(), level.velocity.data(), 0, 0, 0}, scratch_.data(), &sums);
    level.divergence = on_.constrainedDivergence(level.velocity);
    report_.setFlow(sums, level.divergence);
  }

  const Discretisation& on_;
  Loads loads_;
  Loads::Values loadValues_;
  CellPass cells_;
  OpenBoundary openBoundary_;
  ProjectionMatrices matrices_;
  DefiniteSolver poisson_, mass_;
  SparseMatrix helmholtz_;
  std::optional<DefiniteSolver> preconditioner_;
  std::vector<ForceGauge> gauges_;
  AlignedArray scratch_;
  FlowState state_, previous_;
  StepReport report_;
};

}  // namespace

std::unique_ptr<Stepper> makeProjectionStepper(const Discretisation& discretisation,
                                               const Progress& progress) {
  return std::make_unique<ProjectionStepper>(discretisation, progress);
}

}  // namespace savflow
