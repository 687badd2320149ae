#include "app/mesher/stl.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <numbers>
#include <utility>

#include "app/mesher/entities.hpp"
#include "solver/formats/closed_surface.hpp"
#include "solver/formats/input_file.hpp"
#include "solver/mesh/box_tree.hpp"
#include "solver/mesh/patches.hpp"

namespace savflow::mesher {
namespace {

namespace model = gmsh::model;
using std::numbers::pi;

// Cuts each triangle into four, at the middles of its edges.
void quarter(ClosedSurface& surface) {
  RawMesh& raw = surface.triangles;
  std::map<std::pair<int, int>, int> middles;
  const auto middle = [&](int a, int b) {
    const auto [found, isNew] = middles.try_emplace(std::minmax(a, b), static_cast<int>(raw.nodes.size()));
    if (isNew) raw.nodes.push_back(0.5 * (raw.nodes[a] + raw.nodes[b]));
    return found->second;
  };
  const std::vector<RawElement> whole = std::exchange(raw.elements, {});
  for (std::vector<int>& face : surface.faces)
    for (const int triangle : std::exchange(face, {})) {
      const int a = whole[triangle].corner[0], b = whole[triangle].corner[1], c = whole[triangle].corner[2];
      const int ab = middle(a, b), bc = middle(b, c), ca = middle(c, a);
      for (const auto& part :
           {std::array{a, ab, ca}, std::array{ab, b, bc}, std::array{ca, bc, c}, std::array{ab, bc, ca}})
        face.push_back(raw.add(ElementKind::Triangle, part));
    }
}

}  // namespace

bool isStl(const Shape& shape) {
  return shape.kind == ShapeKind::File && readInputFile(shape.file).format == FileFormat::Stl;
}

std::vector<StlSurface> addStlSurfaces(const std::vector<Shape>& shapes) {
  constexpr int triangleType = 2;
  std::vector<double> coordinates;
  std::vector<std::size_t> nodeTags, corners;
  std::vector<Bounds> centers;
  std::vector<StlSurface> sources;
  for (std::size_t k = 0; k < shapes.size(); ++k) {
    ClosedSurface surface = readClosedSurface(readInputFile(shapes[k].file).content);
    // Gmsh has METIS halve a closed surface, and tries for ever if that has only a few triangles.
    while (surface.triangles.elements.size() < 64) quarter(surface);
    RawMesh& raw = surface.triangles;
    raw.move([&](const Point& node) { return shapes[k].center + shapes[k].scale * node; });
    for (std::size_t face = 0; face < surface.faces.size(); ++face)
      for (const int triangle : surface.faces[face]) {
        Point center{};
        for (const int corner : raw.elements[triangle].corners()) {
          corners.push_back(nodeTags.size() + corner + 1);
          center = center + (1.0 / 3) * raw.nodes[corner];
        }
        centers.push_back({center, center});
        sources.push_back({0, k, face});
      }
    for (const Point& node : raw.nodes) {
      coordinates.insert(coordinates.end(), node.begin(), node.end());
      nodeTags.push_back(nodeTags.size() + 1);
    }
  }
  const int whole = model::addDiscreteEntity(2);
  model::mesh::addNodes(2, whole, nodeTags, coordinates);
  model::mesh::addElementsByType(whole, triangleType, {}, corners);
  model::mesh::classifySurfaces(sharpCorner, true, true, pi);

  // Each new surface belongs to the face that its first triangle came from.
  const BoxTree tree(std::move(centers));
  std::vector<StlSurface> result;
  Entities surfaces;
  model::getEntities(surfaces, 2);
  for (const auto& surface : surfaces) {
    std::vector<double> found;
    model::mesh::getBarycenters(triangleType, surface.second, false, true, found);
    if (found.empty()) continue;
    const Point center{found[0], found[1], found[2]};
    StlSurface nearest{};
    double reach = std::numeric_limits<double>::max();
    tree.search(center, reach, [&](int triangle) {
      reach = tree.box(triangle).distance(center);
      nearest = {surface.second, sources[triangle].shape, sources[triangle].face};
    });
    result.push_back(nearest);
  }
  std::ranges::stable_sort(result, {}, &StlSurface::face);
  model::mesh::createGeometry();
  return result;
}

}  // namespace savflow::mesher
