#include "solver/schemes/sav_stepper.hpp"

#include <algorithm>
#include <numeric>

namespace savflow {
namespace {

/// The ticks before the present one that undo() and variation() look at.
constexpr int ticksKept = 3;

/// Adds to the first of each pair.
void addToLoad(double* load, double factor, const SparseVector& vector) {
  for (std::size_t k = 0; k < vector.index.size(); ++k) load[2 * vector.index[k]] += factor * vector.value[k];
}

}  // namespace

SavStepper::Parameters::Parameters(const Discretisation& discretisation) {
  const Scheme& scheme = discretisation.setup.scheme;
  const double speed = discretisation.scales.velocity, length = discretisation.scales.length;
  const bool sequential = scheme.method == Method::SrSav;
  alpha = sequential ? length / speed : 0;
  beta = sequential ? scheme.beta : 1;
  epsilon = scheme.epsilon / (speed * length);
  reversion = qReversion(discretisation.setup, discretisation.conditions) * speed / length;
  qWeight = speed * speed * std::pow(length, discretisation.space.dimension);
}

SavStepper::SavStepper(const Discretisation& discretisation, bool referenceSolver, const Progress& progress)
    : on_(discretisation),
      parameters_(on_),
      data_(on_, levelCount(on_.setup.scheme)),
      system_(on_, referenceSolver, progress),
      cells_(on_),
      openBoundary_(on_),
      levels_(levelCount(on_.setup.scheme)),
      solvedDivergence_(on_.space.vertexCount) {
  for (const ForceMonitor& monitor : on_.setup.forces) gauges_.push_back({ForceGauge(on_, monitor.boundary)});
  report_.forces.resize(gauges_.size());
  ready_.reserve(levels_.size());
  const std::vector<double> atVertices(on_.space.vertexCount);
  for (std::size_t index = 0; index < levels_.size(); ++index) {
    Level& level = levels_[index];
    level.ring.assign(levels_.size() - index + ticksKept,
                      {std::vector<double>(on_.space.velocitySize()), atVertices, atVertices});
    level.load = cells_.makeLoad();
    level.source = atVertices;
    level.solution.resize(on_.space.size());
  }
}

Coefficients SavStepper::coefficients() const {
  const double h = clock_.h();
  return {.mass = 1 / h,
          .viscous = 1,
          .penalty = parameters_.epsilon / (parameters_.alpha / h + parameters_.beta)};
}

void SavStepper::restore(const FlowState& state) {
  clock_ = state.clock;
  restoredTick_ = clock_.tick;
  restoredSpan_ = state.spanBefore;
  prepared_ = false;
  data_.reset(clock_, coefficients());
  for (std::size_t index = 0; index < levels_.size(); ++index) {
    const FlowState::Level& saved = state.levels[index];
    Level& level = levels_[index];
    level.tick = clock_.tick;
    level.at(level.tick) = {saved.velocity, saved.divergence, state.pressure, saved.q};
    level.at(level.tick - 1).velocity = saved.before;
    beginLoad(level);
  }
  measure();
}

void SavStepper::saveAt(long tick, FlowState& state) const {
  state.clock = clock_;
  state.clock.tick = tick;
  state.spanBefore = spanInto(tick);
  state.pressure = levels_.back().at(tick).pressure;
  state.levels.resize(levels_.size());
  for (std::size_t index = 0; index < levels_.size(); ++index) {
    FlowState::Level& saved = state.levels[index];
    const State& now = levels_[index].at(tick);
    saved.velocity = now.velocity;
    saved.before = levels_[index].at(tick - 1).velocity;
    saved.divergence = now.divergence;
    saved.q = now.q;
  }
}

void SavStepper::undo() {
  FlowState state;
  saveAt(tickBeforeStep_, state);
  restore(state);
}

void SavStepper::prepare(const Progress& progress) {
  if (prepared_) return;
  system_.factorize(coefficients(), progress);
  if (restoredSpan_ == 0) predict();
  prepared_ = true;
}

// The paper's start: a first-order step of length h, which is then dropped, gives the first step its w.
// It also gives a pressure to show before any step is taken.
void SavStepper::predict() {
  FlowState start;
  save(start);
  FlowState trial = start;
  if (clock_.theta(clock_.tick) < 1) trial.clock.dampedTicks = clock_.tick + 2;
  restore(trial);
  advanceTick();
  for (std::size_t index = 0; index < levels_.size(); ++index)
    start.levels[index].before = levels_[index].at(clock_.tick).velocity;
  start.pressure = levels_.back().at(clock_.tick).pressure;
  start.spanBefore = -clock_.h();
  restore(start);
}

void SavStepper::step() {
  const Team::Round round(on_.team);
  const double energyBefore = report_.savEnergy;
  report_.budget = {};
  tickBeforeStep_ = clock_.tick;
  advanceTick();
  if (tickBeforeStep_ < clock_.dampedTicks) advanceTick();
  measure();
  report_.budget.change = report_.savEnergy - energyBefore;
}

// One round of this loop is enough, except after a restore, while the earlier levels get ahead.
void SavStepper::advanceTick() {
  const long target = clock_.tick + 1;
  while (levels_.back().tick < target) {
    ready_.clear();
    for (std::size_t index = 0; index < levels_.size(); ++index) {
      const long lead = static_cast<long>(levels_.size() - 1 - index), tick = levels_[index].tick;
      if (tick < target + lead && (index == 0 || levels_[index - 1].tick > tick))
        ready_.push_back(&levels_[index]);
    }
    for (std::size_t first = 0; first < ready_.size(); first += LinearSolver::mostSystems)
      solveTogether(std::span(ready_).subspan(
          first, std::min<std::size_t>(LinearSolver::mostSystems, ready_.size() - first)));
  }
  clock_.tick = target;
}

void SavStepper::solveTogether(std::span<Level* const> levels) {
  std::array<SplitSystem, LinearSolver::mostSystems> storage;
  const std::span systems(storage.data(), levels.size());
  for (std::size_t k = 0; k < levels.size(); ++k) {
    completeLoad(*levels[k], data_.at(clock_, levels[k]->tick));
    systems[k] = {.load = levels[k]->load.data(), .solution = levels[k]->solution.data()};
  }
  system_.solver().forward(systems);
  // N.u^ = cb - q^ cc over the unknowns, so the q equation is linear in q^, and cc >= 0 keeps it solvable.
  const double inertia = parameters_.qWeight / clock_.h(), pull = parameters_.qWeight * parameters_.reversion;
  for (std::size_t k = 0; k < levels.size(); ++k) {
    const Level& level = *levels[k];
    const double gain = systems[k].cb + level.boundaryConvection - level.flux;
    systems[k].q = (inertia * level.at(level.tick).q + pull + gain) / (inertia + pull + systems[k].cc);
  }
  system_.solver().backward(systems);
  for (std::size_t k = 0; k < levels.size(); ++k)
    advance(*levels[k], data_.at(clock_, levels[k]->tick), systems[k].q);
}

void SavStepper::beginLoad(Level& level) {
  const double span = spanInto(level.tick);
  const CellInput input{.now = level.at(level.tick).velocity.data(),
                        .before = level.at(level.tick - 1).velocity.data(),
                        .ahead = clock_.theta(level.tick) < 1 && span != 0 ? clock_.h() / span : 0,
                        .back = 1 - clock_.theta(level.tick - 1),
                        .mass = 1 / clock_.h()};
  cells_.run(input, level.load.data(), isResult(level) ? &sums_ : nullptr);
  const double flux = openBoundary_.apply(input.now, input.before, input.ahead, level.load.data() + 1, 2);
  level.flux = on_.setup.scheme.qFlux ? flux : 0;
}

void SavStepper::completeLoad(Level& level, const TickData& data) {
  const Space& space = on_.space;
  double* const load = level.load.data();
  for (std::size_t k = 0; k < data.loads.body.size(); ++k) load[2 * k] += data.loads.body[k];
  addToLoad(load, 1, data.loads.traction);

  level.boundaryLoad = data.boundary.dot(load, 2);
  level.boundaryConvection = data.boundary.dot(load + 1, 2);
  if (isResult(level)) {
    for (Gauge& gauge : gauges_) {
      gauge.load = gauge.gauge.sum(load, 2);
      gauge.convection = gauge.gauge.sum(load + 1, 2);
    }
  }

  double* const constraintLoad = load + 2 * space.velocitySize();
  if (parameters_.alpha == 0) {
    std::fill_n(constraintLoad, 2 * space.vertexCount, 0.0);
  } else {
    const double penalty = coefficients().penalty,
                 memory = parameters_.alpha / (parameters_.alpha + parameters_.beta * clock_.h());
    const std::vector<double>& divergence = level.at(level.tick).divergence;
    const double* const guess =
        &level == levels_.data() ? nullptr : (&level - 1)->at(level.tick + 1).pressure.data();
    for (int v = 0; v < space.vertexCount; ++v)
      level.source[v] = memory * divergence[v] + (guess != nullptr ? penalty * guess[v] : 0);
    on_.team.forShares(space.vertexCount, [&](int, Share share) {
      for (int v = share.begin; v < share.end; ++v)
        constraintLoad[2 * v] = -on_.pressureMass.rowTimes(v, level.source.data());
    });
  }
  addToLoad(load, -1, data.lift);
  on_.constraints.projectSliding(load, space.dimension, 2);
  on_.constraints.projectSliding(load + 1, space.dimension, 2);
}

void SavStepper::advance(Level& level, const TickData& data, double q) {
  const Space& space = on_.space;
  std::vector<double>& solution = level.solution;
  for (std::size_t k = 0; k < data.boundary.index.size(); ++k)
    solution[data.boundary.index[k]] = data.boundary.value[k];

  const double stretch = 1 / clock_.theta(level.tick), penalty = coefficients().penalty;
  const State& now = level.at(level.tick);
  State& next = level.at(level.tick + 1);
  next.q = now.q + stretch * (q - now.q);
  on_.team.forShares(space.velocitySize(), [&](int part, Share share) {
    cells_.kernels().extend(now.velocity.data() + share.begin, solution.data() + share.begin, stretch,
                            next.velocity.data() + share.begin, share.end - share.begin);
    // The constraint equation gives Mp^-1 B u^ without a solve.
    const Share vertices(space.vertexCount, part, on_.team.size());
    for (int v = vertices.begin; v < vertices.end; ++v) {
      next.pressure[v] = solution[space.velocitySize() + v];
      solvedDivergence_[v] = level.source[v] - penalty * next.pressure[v];
      next.divergence[v] = now.divergence[v] + stretch * (solvedDivergence_[v] - now.divergence[v]);
    }
  });

  const double flux = level.flux;
  ++level.tick;
  beginLoad(level);
  if (isResult(level)) account(level, data, q, flux);
}

// Each term is computed on its own, so that the residual is a true check of the whole step.
void SavStepper::account(Level& level, const TickData& data, double q, double flux) {
  const long tick = level.tick - 1;
  const double span = clock_.span(tick);
  const double* const solution = level.solution.data();
  const std::vector<double>& pressure = level.at(level.tick).pressure;

  std::array<double, Team::maxTasks> compression{};
  on_.team.forShares(on_.space.vertexCount, [&](int part, Share share) {
    double sum = 0;
    for (int v = share.begin; v < share.end; ++v)
      sum -= pressure[v] * on_.pressureMass.rowTimes(v, solvedDivergence_.data());
    compression[part] = sum;
  });
  double curvature = 0;
  for (const Operators::Entry& entry : on_.operators.slipCurvature)
    curvature += entry.value * solution[entry.row] * solution[entry.column];
  on_.sumOverRanks({&curvature, 1});
  const double reactions = data.lift.dot(solution) - level.boundaryLoad + q * level.boundaryConvection;
  const double qChange = level.at(level.tick).q - level.at(tick).q;

  EnergyBudget& budget = report_.budget;
  budget.viscous += span * (on_.setup.fluid.viscosity * sums_.gradientSquared + curvature);
  budget.gradDiv += span * sums_.gradDiv;
  budget.penalty += span * std::accumulate(compression.begin(), compression.end(), 0.0);
  budget.numerical +=
      (clock_.theta(tick) - 0.5) * (sums_.changeSquared + parameters_.qWeight * qChange * qChange);
  budget.forcing += span * std::inner_product(data.loads.body.begin(), data.loads.body.end(), solution, 0.0);
  budget.boundary += span * (reactions + data.loads.traction.dot(solution) - q * flux);
  budget.reversion += span * parameters_.qWeight * parameters_.reversion * q * (1 - q);

  // The force on part of a closed region's boundary depends on the pressure's level, which the solve leaves
  // loose.
  if (!gauges_.empty()) on_.removeMeanPressure(std::span(level.solution).subspan(on_.space.velocitySize()));
  report_.pressureTime = clock_.time(tick) + clock_.h();
  for (std::size_t k = 0; k < gauges_.size(); ++k)
    report_.forces[k] =
        gauges_[k].gauge.force(solution, 1 / clock_.h(), gauges_[k].load - q * gauges_[k].convection);
}

void SavStepper::measure() {
  const State& now = levels_.back().at(clock_.tick);
  report_.q = now.q;
  report_.qDrift = 0;
  for (const Level& level : levels_)
    report_.qDrift = std::max(report_.qDrift, std::abs(level.at(clock_.tick).q - 1));
  report_.setFlow(sums_, now.divergence);
  report_.savEnergy += 0.5 * parameters_.qWeight * (now.q - 1) * (now.q + 1);
}

Variation SavStepper::variation() const {
  const Level& level = levels_.back();
  const long tick = clock_.tick;
  return measureVariation(level.at(tick).velocity, level.at(tick - 1).velocity, level.at(tick - 2).velocity,
                          spanInto(tick), spanInto(tick - 1), on_.space.dimension);
}

}  // namespace savflow
