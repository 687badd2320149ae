#include "solver/base/errors.hpp"
#include "solver/base/text.hpp"
#include "solver/formats/readers.hpp"
#include "solver/formats/scanner.hpp"

#include <pugixml.hpp>

namespace savflow {
namespace {

int index(const pugi::xml_node& node, const std::string& name) {
  const auto value = toInteger(trimmed(node.attribute(name.c_str()).value()));
  if (!value || *value < 0 || *value > INT32_MAX)
    throw InputError("A <" + std::string(node.name()) + "> has no valid " + name +
                     ". Export the mesh again.");
  return static_cast<int>(*value);
}

// A marker names a cell and, for a facet, the place among the cell's sorted vertices of the one opposite.
void addMarkers(RawMesh& raw, const pugi::xml_node& domains) {
  const auto cellCount = std::ssize(raw.elements);
  for (const pugi::xml_node& markers : domains.children("mesh_value_collection"))
    for (const pugi::xml_node& marker : markers.children("value")) {
      int element = index(marker, "cell_index");
      if (element >= cellCount)
        throw InputError("A marker names a cell that the file does not define. Export the mesh again.");
      const RawElement cell = raw.elements[element];
      const int dimension = index(markers, "dim"), value = index(marker, "value");
      if (dimension == cell.dimension() - 1 && value > 0) {
        std::vector<int> corners(cell.corners().begin(), cell.corners().end());
        std::ranges::sort(corners);
        corners.erase(corners.begin() + std::min(index(marker, "local_entity"), cell.dimension()));
        element = raw.add(dimension == 1 ? ElementKind::Line : ElementKind::Triangle, corners);
      } else if (dimension != cell.dimension()) {
        continue;
      }
      raw.addToGroup(element, value);
    }
}

}  // namespace

RawMesh readDolfin(std::string_view content) {
  pugi::xml_document document;
  if (!document.load_buffer(content.data(), content.size(), pugi::parse_default | pugi::parse_fragment,
                            pugi::encoding_utf8))
    throw InputError("The XML is damaged or was cut off. Copy or export the file again.");
  const pugi::xml_node mesh = document.child("dolfin").child("mesh");
  if (!mesh) throw InputError("This DOLFIN file holds values but no mesh. Open the file with the mesh.");
  RawMesh raw;
  Numbering numbers;
  for (const pugi::xml_node& vertex : mesh.child("vertices").children("vertex")) {
    numbers.add(index(vertex, "index"));
    Point& point = raw.nodes.emplace_back();
    for (int axis = 0; axis < 3; ++axis)
      point[axis] =
          toNumber(trimmed(vertex.attribute(std::array{"x", "y", "z"}[axis]).as_string(axis == 2 ? "0" : "")))
              .value_or(NAN);
  }
  for (const pugi::xml_node& cell : mesh.child("cells").children()) {
    const std::string kind = cell.name();
    if (kind != "triangle" && kind != "tetrahedron")
      throw InputError("Only a DOLFIN mesh of triangles or tetrahedra is read. Save this one as XDMF.");
    std::vector<int> corners(kind == "triangle" ? 3 : 4);
    for (int k = 0; k < std::ssize(corners); ++k) corners[k] = numbers[index(cell, "v" + std::to_string(k))];
    raw.add(kind == "triangle" ? ElementKind::Triangle : ElementKind::Tetrahedron, corners);
  }
  addMarkers(raw, mesh.child("domains"));
  return raw;
}

}  // namespace savflow
