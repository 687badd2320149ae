#include "solver/run/state_arrays.hpp"

#include "solver/base/errors.hpp"
#include "solver/base/text.hpp"

namespace savflow {

void StateArchive::refuse(const std::string& name) const {
  throw InputError("The saved state is damaged: " + inQuotes(prefix_ + name) +
                   " is missing or does not fit. Start the run anew.");
}

void StateArchive::list(const std::string& name, std::vector<double>& values) const {
  if (!reads()) {
    (*to_)[prefix_ + name] = values;
    return;
  }
  const auto found = from_->find(prefix_ + name);
  if (found == from_->end()) refuse(name);
  values = found->second;
}

void StateArchive::scalar(const std::string& name, double& value, bool isCount) const {
  std::vector<double> values{value};
  list(name, values);
  if (values.size() != 1 || (isCount && !(values[0] >= 0 && values[0] < 1e15))) refuse(name);
  value = values[0];
}

void StateArchive::field(const std::string& name, std::vector<double>& values, int meshNodes, int nodes,
                         int components) const {
  const std::size_t size = static_cast<std::size_t>(meshNodes) * components;
  std::vector<double> onMesh(size);
  if (reads()) {
    list(name, onMesh);
    if (onMesh.size() != size) refuse(name);
    values.resize(static_cast<std::size_t>(nodes) * components);
  }
  for (int node = 0; node < meshNodes; ++node) {
    for (int c = 0; c < components; ++c) {
      double &stored = onMesh[node * components + c], &live = values[space_->nodeOf[node] * components + c];
      (reads() ? live : stored) = reads() ? stored : live;
    }
  }
  if (!reads()) list(name, onMesh);
}

void StateArchive::velocity(const std::string& name, std::vector<double>& values) const {
  field(name, values, space_->mesh->nodeCount(), space_->nodeCount, space_->dimension);
}

void StateArchive::atVertices(const std::string& name, std::vector<double>& values) const {
  field(name, values, space_->mesh->vertexCount, space_->vertexCount, 1);
}

void StateArchive::flow(FlowState& state, int levels) const {
  number("origin", state.clock.origin);
  number("step", state.clock.step);
  number("order", state.clock.order);
  number("damped_ticks", state.clock.dampedTicks);
  number("tick", state.clock.tick);
  number("span_before", state.spanBefore);
  if (!(state.clock.step > 0) || state.clock.order < 1 || state.clock.order > 2) refuse("step");
  atVertices("pressure", state.pressure);
  state.levels.resize(levels);
  for (int index = 0; index < levels; ++index) {
    const StateArchive level = within("level" + std::to_string(index + 1));
    level.velocity("velocity", state.levels[index].velocity);
    level.velocity("before", state.levels[index].before);
    level.atVertices("divergence", state.levels[index].divergence);
    level.number("q", state.levels[index].q);
  }
}

}  // namespace savflow
