#include "app/mesher/narrow_faces.hpp"

#include <cmath>
#include <map>

#include "app/mesher/entities.hpp"
#include "solver/base/text.hpp"
#include "solver/mesh/disjoint_sets.hpp"
#include "solver/mesh/patches.hpp"

namespace savflow::mesher {
namespace {

namespace mesh = gmsh::model::mesh;

Point normalAtEdge(int face, int edge) {
  std::vector<double> low, high, parameters, normal;
  gmsh::model::getParametrizationBounds(1, edge, low, high);
  gmsh::model::reparametrizeOnSurface(1, edge, {(low[0] + high[0]) / 2}, face, parameters);
  gmsh::model::getNormal(face, parameters, normal);
  return {normal[0], normal[1], normal[2]};
}

}  // namespace

void joinNarrowFaces(Fluid& fluid) {
  DisjointSets sheets(fluid.boundary.size());
  std::map<int, int> narrowFaceAt;
  for (int k = 0; k < std::ssize(fluid.boundary); ++k) {
    const BoundaryPiece& face = fluid.boundary[k];
    if (face.owner->kind != ShapeKind::File || face.tag == 0) continue;
    Entities edges;
    gmsh::model::getBoundary({{2, face.tag}}, edges, true, false);
    double rim = 0;
    for (const auto& edge : edges) rim += Mass(edge).measure;
    if (2 * Mass({2, face.tag}).measure > face.size / 3 * rim) continue;
    for (const auto& edge : edges) {
      const int other = narrowFaceAt.emplace(edge.second, k).first->second;
      if (other != k && face.owner == fluid.boundary[other].owner &&
          std::abs(dot(normalAtEdge(face.tag, edge.second),
                       normalAtEdge(fluid.boundary[other].tag, edge.second))) > std::cos(sharpCorner))
        sheets.join(k, other);
    }
  }
  std::map<int, std::vector<int>> faces;
  for (int k = 0; k < std::ssize(fluid.boundary); ++k) faces[sheets.find(k)].push_back(k);
  constexpr std::size_t leastStrips = 8;  // Fewer are not worth the loss of curved cells.
  for (const auto& [first, members] : faces) {
    if (members.size() < leastStrips) continue;
    const int name = fluid.boundary[first].name;
    std::vector<int> tags;
    for (const int member : members) {
      tags.push_back(fluid.boundary[member].tag);
      fluid.boundary[member].name = name;
    }
    mesh::setCompound(2, tags);
    gmsh::option::setNumber("Mesh.SecondOrderLinear",
                            1);  // Gmsh takes minutes to curve cells that span faces.
    fluid.warnings.push_back(
        std::to_string(members.size()) + " faces far narrower than the cells were joined as " +
        inQuotes(fluid.names[name]) +
        ", and the mesh has straight cells. For curved ones, export that wall as one face.");
  }
}

}  // namespace savflow::mesher
