#include "ui/render/revolved_surfaces.hpp"

#include <map>
#include <numbers>

#include "solver/case/queries.hpp"
#include "solver/mesh/revolve.hpp"
#include "solver/mesh/simplex.hpp"
#include "ui/render/mesh_figures.hpp"

namespace savflow {
namespace {

constexpr int sectors = 48;

Point swept(const Point& point, int sector) {
  const double angle = 2 * std::numbers::pi * sector / sectors;
  return {point[0], point[1] * std::cos(angle), point[1] * std::sin(angle)};
}

/// It faces the fluid. `rims` gets its circles.
Figure sweptSurface(const Mesh& mesh, const Patch& patch, Figure& rims) {
  Figure surface;
  std::map<int, Point> ends;
  for (const Facet& facet : patch.facets) {
    const int first = static_cast<int>(surface.points.size());
    for (const int along : {0, 2, 1}) {
      const int local = sideNodes(2, facet.side)[along], node = mesh.cell(facet.cell)[local];
      const Point outwards =
                      CellMap(mesh, facet.cell, Basis(2, referenceNode(2, local))).sideNormal(facet.side),
                  normal = -1 / norm(outwards) * outwards;
      for (int sector = 0; sector < sectors; ++sector) {
        surface.points.push_back(swept(mesh.nodes[node], sector));
        surface.normals.push_back(swept(normal, sector));
      }
      if (along == 2) continue;
      if (const auto [other, isNew] = ends.try_emplace(node, normal);
          !isNew && dot(other->second, normal) > 0.97)
        ends.erase(other);
    }
    for (int k = 0; k < 2 * sectors; ++k) {
      const int here = first + k, next = first + k / sectors * sectors + (k + 1) % sectors;
      surface.indices.insert(surface.indices.end(),
                             {here, next, here + sectors, next, next + sectors, here + sectors});
    }
  }
  for (const auto& [node, normal] : ends)
    for (int sector = 0; sector < sectors; ++sector)
      rims.addLine(swept(mesh.nodes[node], sector), swept(mesh.nodes[node], sector + 1));
  return surface;
}

}  // namespace

Layers revolvedSurfaces(const Case& setup, const Mesh& mesh, const Theme& theme) {
  Layers layers;
  Figure rims = Figure::ofLines();
  for (const Patch& patch : mesh.patches) {
    if (liesOnAxis(mesh, patch)) continue;
    const Figure surface = sweptSurface(mesh, patch, rims);
    if (boundaryOf(setup, patch.name).type == BoundaryType::Wall)
      layers.push_back({.shape = polyDataOf(surface),
                        .colour = withAlpha(theme.solid, isBody(setup, mesh, patch) ? 255 : 115),
                        .frontOnly = true});
  }
  layers.push_back({.shape = polyDataOf(rims), .colour = theme.faintInk});
  return layers;
}

}  // namespace savflow
