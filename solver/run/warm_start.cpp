#include "solver/run/warm_start.hpp"

#include "solver/base/errors.hpp"
#include "solver/run/fields.hpp"

namespace savflow {

std::vector<double> carryOver(const Mesh& from, const std::vector<double>& velocity, const Space& space) {
  if (from.dimension != space.dimension)
    throw InputError("A flow cannot be carried over between 2D and 3D. Start the run anew.");
  if (velocity.size() != from.nodes.size() * from.dimension)
    throw InputError("The saved state is damaged: its velocity does not fit its mesh. Start the run anew.");
  std::vector<Point> nodal(from.nodeCount());
  for (int node = 0; node < from.nodeCount(); ++node) nodal[node] = space.at(velocity, node);

  std::vector<double> result(space.velocitySize());
  if (from.nodes == space.mesh->nodes) {
    for (int node = 0; node < space.nodeCount; ++node) space.set(result, node, nodal[space.meshNodeOf[node]]);
    return result;
  }
  const Locator locator(from);
  for (int node = 0; node < space.nodeCount; ++node)
    if (const auto location = locator.find(space.position(node)))
      space.set(result, node, interpolate(from, nodal, *location));
  return result;
}

}  // namespace savflow
