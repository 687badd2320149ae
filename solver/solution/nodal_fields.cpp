#include "solver/solution/nodal_fields.hpp"

#include <string>

#include "solver/mesh/simplex.hpp"
#include "solver/space/space.hpp"

namespace savflow {

// Three fields are members of Snapshot, which is released.
std::span<const double> nodalField(const Snapshot& snapshot, const FieldKind& kind) {
  if (&kind == &velocityField) return flattened(snapshot.velocity);
  if (&kind == &pressureField) return snapshot.pressure;
  if (&kind == &divergenceField) return snapshot.divergence;
  const auto found = snapshot.others.find(std::string(kind.name));
  return found == snapshot.others.end() ? std::span<const double>() : found->second;
}

std::span<double> addField(Snapshot& snapshot, const FieldKind& kind) {
  const std::size_t nodes = snapshot.mesh->nodes.size();
  if (&kind == &velocityField) {
    snapshot.velocity.resize(nodes);
    return flattened(snapshot.velocity);
  }
  std::vector<double>& values = &kind == &pressureField     ? snapshot.pressure
                                : &kind == &divergenceField ? snapshot.divergence
                                                            : snapshot.others[std::string(kind.name)];
  values.resize(nodes * nodalComponents(kind));
  return values;
}

void addField(Snapshot& snapshot, const FieldKind& kind, std::span<const double> values, const Space& space) {
  const Mesh& mesh = *space.mesh;
  const bool linear = kind.element == FieldKind::Element::Linear;
  const int given = kind.isVector ? space.dimension : 1, stored = nodalComponents(kind);
  assert(std::ssize(values) == given * (linear ? space.vertexCount : space.nodeCount));
  const double factor = kind.perDensity ? snapshot.setup->fluid.density : 1;
  const std::span<double> nodal = addField(snapshot, kind);
  for (int node = 0; node < (linear ? mesh.vertexCount : mesh.nodeCount()); ++node)
    for (int c = 0; c < given; ++c)
      nodal[node * stored + c] = factor * values[space.nodeOf[node] * given + c];
  if (!linear) return;
  for (int cell = 0; cell < mesh.cellCount(); ++cell) {
    const auto nodes = mesh.cell(cell);
    for (int local = mesh.dimension + 1; local < mesh.nodesPerCell(); ++local) {
      const auto [a, b] = edgeVertices[local - mesh.dimension - 1];
      for (int c = 0; c < given; ++c)
        nodal[nodes[local] * stored + c] =
            0.5 * (nodal[nodes[a] * stored + c] + nodal[nodes[b] * stored + c]);
    }
  }
}

}  // namespace savflow
