#include "solver/case/queries.hpp"
#include "solver/mesh/revolve.hpp"
#include "solver/mesh/simplex.hpp"
#include "ui/common/theme.hpp"
#include "ui/render/flow_lines.hpp"
#include "ui/render/mesh_figures.hpp"
#include "ui/render/scene.hpp"

#include <numbers>

namespace savflow {

namespace {

constexpr int sectors = 48;

Point swept(const Point& point, int sector) {
  const double angle = 2 * std::numbers::pi * sector / sectors;
  return {point[0], point[1] * std::cos(angle), point[1] * std::sin(angle)};
}

std::shared_ptr<const Figure> bothHalves(Figure figure) {
  const int count = static_cast<int>(figure.points.size());
  for (int k = 0; k < count; ++k) figure.points.push_back(acrossAxis(figure.points[k]));
  for (std::size_t k = 0, end = figure.indices.size(); k < end; ++k)
    figure.indices.push_back(figure.indices[k] + count);
  return std::make_shared<const Figure>(std::move(figure));
}

/// An axisymmetric flow on a plane through the axis, inside its whole body.
class RevolvedDrawing : public MeshDrawing {
 public:
  explicit RevolvedDrawing(const Mesh& mesh) : mesh_(mesh) {
    Figure section{.points = mesh.nodes}, rims = Figure::ofLines();
    for (int cell = 0; cell < mesh.cellCount(); ++cell)
      for (const int local : {0, 3, 5, 3, 1, 4, 5, 4, 2, 3, 4, 5})
        section.indices.push_back(mesh.cell(cell)[local]);
    section_ = bothHalves(std::move(section));
    for (const Patch& patch : mesh.patches)
      if (!liesOnAxis(mesh, patch)) addSurface(patch, rims);
    rims_ = std::make_shared<const Figure>(std::move(rims));
  }

  std::vector<QImage> draw(const SceneRequest& request, const std::vector<ColouredField>& fields,
                           const VelocityField* velocity, const RendererSource& renderer) override {
    const Theme theme(request.dark);
    std::vector<QImage> images;
    for (std::size_t i = 0; i < (velocity ? fields.size() : 1); ++i) {
      std::vector<Layer> layers{{.figure = rims_, .colour = theme.faintInk},
                                {.figure = section_, .colour = theme.fluid}};
      if (velocity) addFlow(layers, request, request.views[i], fields[i], *velocity);
      for (const bool bodies : {true, false})
        for (const Surface& surface : surfaces_)
          if (isBody(*request.setup, mesh_, *surface.patch) == bodies &&
              boundaryOf(*request.setup, surface.patch->name).type == BoundaryType::Wall)
            layers.push_back({.figure = surface.figure,
                              .colour = theme.solid,
                              .frontOnly = true,
                              .opacity = bodies ? 1 : 0.45});
      images.push_back(drawLayers(layers, request, i, revolvedBounds(bounds(mesh_)), renderer));
    }
    return images;
  }

 private:
  struct Surface {
    const Patch* patch;
    std::shared_ptr<const Figure> figure;  ///< It faces the fluid.
  };

  /// `rims` gets a circle wherever the patch ends or has a corner.
  void addSurface(const Patch& patch, Figure& rims) {
    Figure surface;
    std::map<int, Point> ends;
    for (const Facet& facet : patch.facets) {
      const int first = static_cast<int>(surface.points.size());
      for (const int along : {0, 2, 1}) {
        const int local = sideNodes(2, facet.side)[along], node = mesh_.cell(facet.cell)[local];
        const Point outwards =
                        CellMap(mesh_, facet.cell, Basis(2, referenceNode(2, local))).sideNormal(facet.side),
                    normal = -1 / norm(outwards) * outwards;
        for (int sector = 0; sector < sectors; ++sector) {
          surface.points.push_back(swept(mesh_.nodes[node], sector));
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
        rims.addLine(swept(mesh_.nodes[node], sector), swept(mesh_.nodes[node], sector + 1));
    surfaces_.push_back({&patch, std::make_shared<const Figure>(std::move(surface))});
  }

  void addFlow(std::vector<Layer>& layers, const SceneRequest& request, const ViewSettings& view,
               const ColouredField& field, const VelocityField& velocity) const {
    std::vector<double> values = *field.values;
    values.insert(values.end(), field.values->begin(), field.values->end());
    layers.back() = {
        .figure = section_, .shades = field.shades(values), .map = field.map, .contours = view.contours};
    Bounds region = regionOfInterest(*request.setup, mesh_);
    region.min[1] = 0;
    const double pixel =
        std::max(1 / request.camera.pixelsPerUnit(request.sizes.front()), region.diagonal() / 2000);
    const QColor ink = inkOn(field.map);
    if (view.streamlines)
      layers.push_back({.figure = bothHalves(evenStreamlines(velocity, region, 13 * pixel)), .colour = ink});
    if (view.arrows)
      layers.push_back({.figure = bothHalves(arrows(velocity, region, 22 * pixel)), .colour = ink});
    if (!view.meshLines) return;
    std::vector<Facet> cells(mesh_.cellCount());
    for (int cell = 0; cell < mesh_.cellCount(); ++cell) cells[cell].cell = cell;
    layers.push_back({.figure = bothHalves(edgesOf(mesh_, cells)), .colour = ink});
  }

  const Mesh& mesh_;
  std::shared_ptr<const Figure> section_, rims_;
  std::vector<Surface> surfaces_;
};

}  // namespace

std::unique_ptr<MeshDrawing> revolvedDrawing(const Mesh& mesh) {
  return std::make_unique<RevolvedDrawing>(mesh);
}

}  // namespace savflow
