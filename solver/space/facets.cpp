#include "solver/space/facets.hpp"

#include <algorithm>

namespace savflow {

FacetPoint::FacetPoint(const Mesh& mesh, const Facet& facet, const QuadraturePoint& point)
    : basis(mesh.dimension, point.reference),
      map(mesh, facet.cell, basis),
      normal((1 / norm(map.sideNormal(facet.side))) * map.sideNormal(facet.side)),
      area(point.weight * map.sideArea(facet.side)),
      length(point.weight * norm(map.sideNormal(facet.side))) {}

std::vector<FacetPoint> facetPoints(const Mesh& mesh, const Facet& facet) {
  std::vector<FacetPoint> points;
  for (const QuadraturePoint& point : sideRule(mesh.dimension, facet.side))
    points.emplace_back(mesh, facet, point);
  return points;
}

Point normalAtNode(const Mesh& mesh, const Facet& facet, int localNode) {
  const Basis basis(mesh.dimension, referenceNode(mesh.dimension, localNode));
  const Point normal = CellMap(mesh, facet.cell, basis).sideNormal(facet.side);
  return (1 / norm(normal)) * normal;
}

std::map<int, Point> patchNormals(const Mesh& mesh, const Patch& patch) {
  std::map<int, Point> normals;
  for (const Facet& facet : patch.facets) {
    for (const int local : sideNodes(mesh.dimension, facet.side)) {
      Point& sum = normals[mesh.cell(facet.cell)[local]];
      sum = sum + normalAtNode(mesh, facet, local);
    }
  }
  for (auto& entry : normals)
    if (const double length = norm(entry.second); length > 0) entry.second = (1 / length) * entry.second;
  return normals;
}

}  // namespace savflow
