#include "solver/solution/state_archive.hpp"

#include <algorithm>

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

void StateArchive::optionalList(const std::string& name, std::vector<double>& values) const {
  if (reads() && !from_->contains(prefix_ + name))
    values.clear();
  else
    list(name, values);
}

void StateArchive::field(const std::string& name, const FieldKind& kind, std::vector<double>& values) const {
  const Space& space = *space_;
  const bool linear = kind.element == FieldKind::Element::Linear;
  const std::size_t components = kind.isVector ? space.dimension : 1;
  const std::size_t meshNodes = linear ? space.mesh->vertexCount : space.mesh->nodeCount();
  std::vector<double> stored(meshNodes * components);
  if (reads()) {
    list(name, stored);
    if (stored.size() != meshNodes * components) refuse(name);
    values.resize((linear ? space.vertexCount : space.nodeCount) * components);
    for (std::size_t node = 0; node < meshNodes; ++node)
      std::copy_n(&stored[node * components], components, &values[space.nodeOf[node] * components]);
  } else {
    for (std::size_t node = 0; node < meshNodes; ++node)
      std::copy_n(&values[space.nodeOf[node] * components], components, &stored[node * components]);
    (*to_)[prefix_ + name] = std::move(stored);
  }
}

void StateArchive::optionalField(const std::string& name, const FieldKind& kind,
                                 std::vector<double>& values) const {
  if (reads() ? from_->contains(prefix_ + name) : !values.empty())
    field(name, kind, values);
  else
    values.clear();
}

void StateArchive::flow(const std::string& name, std::vector<double>& values,
                        std::span<const ScalarData> scalars) const {
  values.resize(space_->scalarStart(static_cast<int>(scalars.size())));
  const auto exchange = [&](const FieldKind& kind, std::span<double> part) {
    std::vector<double> copy(part.begin(), part.end());
    within(name).field(std::string(kind.name), kind, copy);
    std::ranges::copy(copy, part.begin());
  };
  exchange(velocityField, std::span(values).first(space_->velocitySize()));
  exchange(pressureField, space_->pressureOf(values));
  for (int k = 0; k < std::ssize(scalars); ++k)
    exchange(fieldOf(scalars[k].kind), space_->scalarOf(values, k));
}

void StateArchive::whole(Arrays& arrays) const {
  if (!reads()) {
    for (const auto& [name, values] : arrays) (*to_)[prefix_ + name] = values;
    return;
  }
  arrays.clear();
  for (const auto& [name, values] : *from_)
    if (name.starts_with(prefix_)) arrays[name.substr(prefix_.size())] = values;
}

}  // namespace savflow
