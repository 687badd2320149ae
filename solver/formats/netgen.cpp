#include "solver/formats/readers.hpp"
#include "solver/formats/scanner.hpp"

namespace savflow {
namespace {

using enum ElementKind;

struct Listed {
  ElementKind kind;
  std::vector<int> nodes;
  int label;
};

// Of a second-order element only the corners, which come first.
Listed readElement(Scanner& in, int dimension, int label, RawMesh& raw) {
  const std::map<int, ElementKind> flat{{3, Triangle}, {6, Triangle}, {4, Quad}, {8, Quad}},
      solid{{4, Tetrahedron}, {10, Tetrahedron}, {5, Pyramid}, {6, Prism}, {8, Hexahedron}};
  const int count = in.integerIn(3, 10);
  const auto& kinds = dimension == 2 ? flat : solid;
  if (!kinds.contains(count)) in.unexpected(std::to_string(count), "the number of an element's nodes");
  Listed element{kinds.at(count), std::vector<int>(count), label};
  for (int& node : element.nodes) node = in.integerIn(1, INT32_MAX) - 1;
  if (count > shapeOf(element.kind).cornerCount && raw.warnings.empty())
    raw.warnings.emplace_back("The second-order cells are taken as straight ones.");
  return element;
}

}  // namespace

RawMesh readNetgen(std::string_view content) {
  Scanner in(content, '#');
  RawMesh raw;
  int dimension = 3;
  std::vector<Listed> elements;
  std::map<std::pair<int, std::int64_t>, std::string> names;
  // The points come after the elements. The numbers of other sections are passed over as unknown words are.
  for (std::string_view word; word != "endmesh" && !(in.atEnd() && !raw.nodes.empty());) {
    word = in.word();
    if (word == "dimension") dimension = in.integerIn(2, 3);
    const bool faces = word.starts_with("surfaceelements"), edges = word.starts_with("edgesegments"),
               named = word == "bcnames" || word == "materials";
    if (!faces && !edges && !named && word != "volumeelements" && word != "points") continue;
    for (int left = in.count(); left > 0; --left, in.restOfLine()) {
      if (word == "points") {
        raw.nodes.push_back(in.point(3));
        continue;
      }
      int label = in.integerIn(0, INT32_MAX);
      if (named) {
        if (!in.atLineEnd())
          names[{word == "bcnames" ? dimension - 1 : dimension, label}] = Scanner(in).restOfLine();
      } else if (word ==
                 "edgesegmentsgi3") {  // The points, their places on the geometry, and the edge from 0.
        const std::vector ends{label - 1, in.integerIn(1, INT32_MAX) - 1};
        in.point(2), in.point(2);
        if (dimension == 2) elements.push_back({Line, ends, in.integerIn(0, INT32_MAX - 1) + 1});
      } else if (edges) {
        in.integer();
        const Listed edge{Line, {in.integerIn(1, INT32_MAX) - 1, in.integerIn(1, INT32_MAX) - 1}, label};
        if (dimension == 2) elements.push_back(edge);
      } else {
        if (faces)
          label = std::array{in.integerIn(0, INT32_MAX), in.integerIn(0, INT32_MAX),
                             in.integerIn(0, INT32_MAX)}[0];
        elements.push_back(readElement(in, faces ? 2 : 3, label, raw));
      }
    }
  }
  for (const Listed& element : elements) {
    const auto name = names.find({shapeOf(element.kind).dimension, element.label});
    raw.addToGroup(raw.add(element.kind, element.nodes), element.label,
                   name == names.end() ? "" : name->second);
  }
  return raw;
}

}  // namespace savflow
