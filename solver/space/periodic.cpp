#include "solver/space/periodic.hpp"

#include "solver/mesh/disjoint_sets.hpp"
#include "solver/mesh/patch_nodes.hpp"

namespace savflow {

std::vector<int> periodicRepresentatives(const Mesh& mesh, const std::vector<Boundary>& conditions) {
  DisjointSets sets(mesh.nodeCount());
  for (std::size_t index = 0; index < conditions.size(); ++index) {
    const Patch& patch = mesh.patches[index];
    if (conditions[index].type == BoundaryType::Periodic && patch.name < conditions[index].partner)
      for (const auto& [node, image] :
           periodicNodePairs(mesh, patch, *mesh.findPatch(conditions[index].partner)))
        sets.join(node, image);
  }
  std::vector<int> representatives(mesh.nodeCount());
  for (int node = 0; node < mesh.nodeCount(); ++node) representatives[node] = sets.find(node);
  return representatives;
}

}  // namespace savflow
