#include "solver/base/text.hpp"
#include "solver/formats/readers.hpp"
#include "solver/formats/scanner.hpp"

namespace savflow {
namespace {

using enum ElementKind;

/// COMSOL numbers corners along each axis in turn, not around a face.
struct ComsolType {
  std::string_view name;
  ElementKind kind;
  std::array<int, 8> corners;
};
constexpr std::array<ComsolType, 7> comsolTypes{{{"edg", Line, {0, 1}},
                                                 {"tri", Triangle, {0, 1, 2}},
                                                 {"quad", Quad, {0, 1, 3, 2}},
                                                 {"tet", Tetrahedron, {0, 1, 2, 3}},
                                                 {"pyr", Pyramid, {0, 1, 3, 2, 4}},
                                                 {"prism", Prism, {0, 1, 2, 3, 4, 5}},
                                                 {"hex", Hexahedron, {0, 1, 3, 2, 4, 5, 7, 6}}}};

void readElementBlock(Scanner& in, RawMesh& raw, int version, int firstNode, int dimension) {
  in.integer();
  std::string_view name = in.word();
  const bool curved = name.ends_with('2');
  if (curved) name.remove_suffix(1);
  const auto* type = std::ranges::find(comsolTypes, name, &ComsolType::name);
  const bool vertex = name == "vtx";
  if (type == comsolTypes.end() && !vertex) in.unexpected(name, "a type of element");
  if (curved && raw.warnings.empty())
    raw.warnings.emplace_back("The second-order cells are taken as straight ones.");
  std::vector<int> nodes(in.integerIn(vertex ? 1 : shapeOf(type->kind).cornerCount, 27)), elements;
  for (int left = in.count(); left > 0; --left) {
    for (int& node : nodes) node = in.integerIn(firstNode, INT32_MAX) - firstNode;
    if (vertex) continue;
    std::vector<int> corners(shapeOf(type->kind).cornerCount);
    for (std::size_t k = 0; k < corners.size(); ++k) corners[k] = nodes[type->corners[k]];
    elements.push_back(raw.add(type->kind, corners));
  }
  if (version < 4) {  // Places on the geometry, a line for each element.
    in.integer();
    for (int left = in.count(); left > 0; --left) in.line();
  }
  // Boundaries count from 0 in the file, and from 1 in COMSOL's window.
  const int labels = in.count();
  for (int k = 0; k < labels; ++k)
    if (const int label = in.integerIn(-INT32_MAX, INT32_MAX - 1);
        k < std::ssize(elements) && (label >= 0 || version <= 4))
      raw.addToGroup(elements[k], label + (shapeOf(type->kind).dimension < dimension ? 1 : 0));
  for (int left = version < 4 ? in.count() : 0; left > 0; --left) in.line();
}

}  // namespace

RawMesh readComsol(std::string_view content) {
  Scanner in(content, '#');
  while (in.word() != "Mesh") continue;
  const int version = in.integerIn(1, 8), dimension = in.integerIn(2, 3);
  // Version 8 may describe the geometry first, which only COMSOL's own comment is sure to end.
  if (version > 4 && in.integerIn(0, 1) == 1) {
    const std::size_t comment = content.find("# number of mesh vertices");
    if (comment == std::string_view::npos)
      in.fail("the mesh comes with a geometric model, which is not read. Export it without one");
    in = Scanner(content.substr(content.rfind('\n', comment) + 1), '#');
  }
  const int nodeCount = in.count(), firstNode = version > 4 ? 0 : in.integerIn(0, 1);
  RawMesh raw;
  for (int node = 0; node < nodeCount; ++node) raw.nodes.push_back(in.point(dimension));
  for (int types = in.count(); types > 0; --types) readElementBlock(in, raw, version, firstNode, dimension);
  // A selection has a name, the tag of its mesh, a dimension and its entities.
  while (!in.atEnd()) {
    const std::string_view kind = in.word();
    if (kind == "Mesh") in.fail("a second mesh starts here. Export one mesh to a file");
    if (kind != "Selection") continue;
    in.integer();
    const int length = in.count();
    in.bytes(1);
    const std::string name(trimmed(in.bytes(length)));
    in.restOfLine();
    in.line();
    const int own = in.integerIn(0, 3);
    for (int left = in.count(); left > 0; --left)
      if (const auto group =
              raw.groups.find({own, in.integerIn(0, INT32_MAX - 1) + (own < dimension ? 1 : 0)});
          group != raw.groups.end())
        group->second.name = name;
  }
  return raw;
}

}  // namespace savflow
