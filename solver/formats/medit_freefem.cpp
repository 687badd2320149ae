// Medit and FreeFEM: lists of vertex numbers from 1, each with a label.
#include "solver/base/text.hpp"
#include "solver/formats/readers.hpp"
#include "solver/formats/scanner.hpp"
#include "solver/formats/vtk_cells.hpp"

namespace savflow {
namespace {

using enum ElementKind;

struct ElementList {
  std::string_view keyword;
  ElementKind kind;
  int order, nodeCount;
};

constexpr std::array<ElementList, 13> meditLists{{{"edges", Line, 1, 2},
                                                  {"triangles", Triangle, 1, 3},
                                                  {"tetrahedra", Tetrahedron, 1, 4},
                                                  {"quadrilaterals", Quad, 1, 4},
                                                  {"pyramids", Pyramid, 1, 5},
                                                  {"prisms", Prism, 1, 6},
                                                  {"pentahedra", Prism, 1, 6},
                                                  {"hexahedra", Hexahedron, 1, 8},
                                                  {"edgesp2", Line, 2, 3},
                                                  {"trianglesp2", Triangle, 2, 6},
                                                  {"quadrilateralsq2", Quad, 2, 9},
                                                  {"tetrahedrap2", Tetrahedron, 2, 10},
                                                  {"hexahedraq2", Hexahedron, 2, 27}}};

void readVertices(Scanner& in, RawMesh& raw, int count, int dimension) {
  for (; count > 0; --count) {
    raw.nodes.push_back(in.point(dimension));
    in.number();
  }
}

// On a boundary, label 0 means "none".
void readElements(Scanner& in, RawMesh& raw, int count, const ElementList& list) {
  std::vector<int> nodes(list.nodeCount);
  for (; count > 0; --count) {
    for (int& node : nodes) node = in.integerIn(1, static_cast<int>(raw.nodes.size())) - 1;
    // The nodes of curved solids come in VTK's order.
    const int element = list.nodeCount >= 10 ? addVtkCell(raw, list.kind == Tetrahedron ? 24 : 29, nodes)
                                             : raw.add(list.kind, nodes, list.order);
    if (const std::int64_t label = in.integer(); label != 0 || shapeOf(list.kind).dimension > 1)
      raw.addToGroup(element, label);
  }
}

RawMesh withoutEmptyLabel(RawMesh raw) {
  if (raw.dimension() == 3) raw.groups.erase({2, 0});
  return raw;
}

}  // namespace

RawMesh readMedit(std::string_view content) {
  Scanner in(content, '#');
  RawMesh raw;
  int dimension = 3;
  // The numbers of sections that are not needed are passed over as unknown keywords are.
  while (!in.atEnd()) {
    const std::string keyword = lowerCase(in.word());
    const auto* list = std::ranges::find(meditLists, keyword, &ElementList::keyword);
    if (keyword == "end") break;
    if (keyword == "dimension")
      dimension = in.integerIn(2, 3);
    else if (keyword == "vertices")
      readVertices(in, raw, in.count(), dimension);
    else if (list != meditLists.end())
      readElements(in, raw, in.count(), *list);
    else if (std::ranges::any_of(meditLists, [&](const ElementList& known) {
               return keyword.starts_with(known.keyword) && keyword.size() == known.keyword.size() + 2;
             }))
      in.fail("the elements " + inQuotes(keyword) +
              " are not read. Save the mesh in first order, or as Gmsh MSH");
    else
      continue;
    if (keyword != "dimension" && toNumber(in.peek())) in.unexpected(in.word(), "the end of the " + keyword);
  }
  return withoutEmptyLabel(std::move(raw));
}

RawMesh readFreeFem(std::string_view content) {
  Scanner in(content, '#');
  const int vertexCount = in.count(), cellCount = in.count(), facetCount = in.count();
  in.restOfLine();
  const std::string_view firstVertex = Scanner(in).line();
  const auto words = wordsOf(firstVertex);
  const int dimension = words.size() >= 4 && toNumber(words[3]) ? 3 : 2;
  RawMesh raw;
  readVertices(in, raw, vertexCount, dimension);
  readElements(in, raw, cellCount, meditLists[dimension - 1]);
  readElements(in, raw, facetCount, meditLists[dimension - 2]);
  return withoutEmptyLabel(std::move(raw));
}

}  // namespace savflow
