#include "solver/base/errors.hpp"
#include "solver/formats/readers.hpp"
#include "solver/formats/scanner.hpp"

namespace savflow {
namespace {

using enum ElementKind;
using Face = std::vector<int>;

constexpr const char* conversion =
    "Write it from Fluent as text (not binary), with triangles, quads, tetrahedra, hexahedra, prisms or "
    "pyramids";

// The node that an edge of these faces joins to `node`, other than those of `base`; or -1.
int neighbour(const std::vector<const Face*>& faces, int node, const Face& base) {
  for (const Face* face : faces)
    for (std::size_t k = 0; k < face->size(); ++k) {
      const int a = (*face)[k], b = (*face)[(k + 1) % face->size()];
      if ((a == node || b == node) && std::ranges::count(base, a == node ? b : a) == 0)
        return a == node ? b : a;
    }
  return -1;
}

// The file lists faces and no cells. Every cell is a base, and what lies above each of the base's corners.
int addCell(RawMesh& raw, const std::vector<const Face*>& faces) {
  const auto count = [&](std::size_t size) { return std::ranges::count(faces, size, &Face::size); };
  const std::array<std::ptrdiff_t, 3> sides{count(2), count(3), count(4)};
  struct Known {
    std::array<std::ptrdiff_t, 3> sides;
    ElementKind kind;
    std::size_t baseSize;
  };
  constexpr std::array<Known, 6> known{{{{3, 0, 0}, Triangle, 2},
                                        {{4, 0, 0}, Quad, 2},
                                        {{0, 4, 0}, Tetrahedron, 3},
                                        {{0, 4, 1}, Pyramid, 4},
                                        {{0, 2, 3}, Prism, 3},
                                        {{0, 0, 6}, Hexahedron, 4}}};
  const auto* shape = std::ranges::find(known, sides, &Known::sides);
  if (shape == known.end())
    throw InputError(std::string("This Fluent mesh has polyhedra, hanging nodes or missing faces. ") +
                     conversion + ".");
  const Face& base = **std::ranges::find(faces, shape->baseSize, &Face::size);
  Face nodes = base;
  for (const int node : base) nodes.push_back(neighbour(faces, node, base));
  if (shape->kind == Quad) std::swap(nodes[2], nodes[3]);
  return raw.add(shape->kind, nodes);
}

// Fluent's text format: sections in parentheses, with hexadecimal indices.
class FluentReader {
 public:
  explicit FluentReader(std::string_view content) : in_("") {
    bool quoted = false, escaped = false;
    for (const char letter : content) {
      // Strings are only comments and settings, and may hold anything.
      const bool toggles = letter == '"' && !escaped;
      escaped = letter == '\\' && !escaped;
      quoted = quoted != toggles;
      if ((quoted || toggles) && letter != '\n') continue;
      const bool bracket = letter == '(' || letter == ')';
      spaced_.append(bracket ? 1 : 0, ' ').append(1, letter).append(bracket ? 1 : 0, ' ');
    }
    in_ = Scanner(spaced_);
  }

  RawMesh read() {
    while (!in_.atEnd()) {
      if (in_.word() != "(") continue;
      depth_ = 1;
      readSection(in_.integer());
      while (depth_ > 0) skipWord();
    }
    std::map<int, std::vector<const Face*>> facesOf;
    for (const FaceRecord& face : faces_) {
      for (const int cell : face.cells)
        if (cell != 0) facesOf[cell].push_back(&face.nodes);
      if (face.cells[0] != 0 && face.cells[1] != 0 && !face.wall) continue;
      constexpr std::array kinds{Line, Triangle, Quad};
      raw_.addToGroup(raw_.add(kinds[face.nodes.size() - 2], face.nodes), face.zone, names_[face.zone]);
    }
    for (const auto& [cell, faces] : facesOf) {
      const int element = addCell(raw_, faces);
      if (const auto zone = cellZones_.lower_bound(cell); zone != cellZones_.end())
        raw_.addToGroup(element, zone->second, names_[zone->second]);
    }
    for (const auto& [zone, shadow] : periodic_)
      if (raw_.groups.contains({dimension_ - 1, zone}) && raw_.groups.contains({dimension_ - 1, shadow}))
        raw_.link(raw_.groups[{dimension_ - 1, zone}], raw_.groups[{dimension_ - 1, shadow}]);
    return std::move(raw_);
  }

 private:
  struct FaceRecord {
    Face nodes;
    std::array<int, 2> cells;
    int zone;
    bool wall;
  };

  void skipWord() {
    const std::string_view word = in_.word();
    depth_ += word == "(" ? 1 : word == ")" ? -1 : 0;
  }
  void open() {
    if (const auto word = in_.word(); word != "(") in_.unexpected(word, "an opening parenthesis");
    ++depth_;
  }
  int index() { return in_.integerIn(0, INT32_MAX - 1, 16); }

  void readSection(std::int64_t section) {
    if (section > 2000)
      in_.fail(std::string("this Fluent mesh is binary. If meshio wrote it, run \"meshio convert -i ansys "
                           "FILE mesh.vtu\". ") +
               conversion);
    if (section == 2) dimension_ = in_.integerIn(2, 3);
    if (section == 39 || section == 45) {
      open();
      const int zone = in_.integerIn(0, INT32_MAX);
      in_.word();
      names_[zone] = in_.word();
    }
    if (section != 10 && section != 12 && section != 13 && section != 18) return;

    open();
    std::vector<int> header;  // Zone, first, last, condition, and the dimension or the shape.
    while (in_.peek() != ")") header.push_back(index());
    skipWord();
    header.resize(5);
    if (section == 18) periodic_.emplace_back(header[2], header[3]);
    if (header[0] == 0 || section == 18) return;
    if (section == 12) cellZones_[header[2]] = header[0];
    if (section == 12 || in_.peek() != "(") return;
    open();
    section == 10 ? readNodes(header) : readFaces(header);
  }

  void readNodes(const std::vector<int>& header) {
    const int dimension = header[4] == 2 || header[4] == 3 ? header[4] : dimension_;
    if (header[1] < 1 || header[2] > std::ssize(spaced_) / 4)
      in_.fail("the nodes' numbers are out of range. Export the mesh again");
    if (header[2] > std::ssize(raw_.nodes)) raw_.nodes.resize(header[2]);
    for (int node = header[1]; node <= header[2]; ++node) raw_.nodes[node - 1] = in_.point(dimension);
  }

  void readFaces(const std::vector<int>& header) {
    constexpr int wallCondition = 3;
    for (int face = header[1]; face <= header[2]; ++face) {
      const int size = header[4] == 0 || header[4] == 5 ? index() : header[4];
      if (size < 2 || size > 4) in_.fail(std::string("this Fluent mesh has polyhedra. ") + conversion);
      Face nodes(size);
      for (int& node : nodes) node = index() - 1;
      faces_.push_back({std::move(nodes), {index(), index()}, header[0], header[3] == wallCondition});
    }
  }

  std::string spaced_;  // The text with each parenthesis as a word of its own.
  Scanner in_;
  RawMesh raw_;
  int depth_ = 0, dimension_ = 3;
  std::vector<FaceRecord> faces_;
  std::map<int, int> cellZones_;  // By their last cells.
  std::map<int, std::string> names_;
  std::vector<std::pair<int, int>> periodic_;  // Zones and their shadows.
};

}  // namespace

RawMesh readFluent(std::string_view content) {
  return FluentReader(content).read();
}

}  // namespace savflow
