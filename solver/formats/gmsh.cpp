#include <utility>

#include "solver/base/encoding.hpp"
#include "solver/formats/readers.hpp"
#include "solver/formats/scanner.hpp"

namespace savflow {
namespace {

struct GmshType {
  int number;
  std::optional<ElementKind> kind;  // None for a point.
  int order, nodeCount;
};

using enum ElementKind;
// clang-format off
constexpr std::array<GmshType, 58> gmshTypes{{
    {2, Triangle, 1, 3}, {9, Triangle, 2, 6}, {20, Triangle, 3, 9}, {21, Triangle, 3, 10}, {22, Triangle, 4, 12},
    {23, Triangle, 4, 15}, {24, Triangle, 5, 15}, {25, Triangle, 5, 21},
    {4, Tetrahedron, 1, 4}, {11, Tetrahedron, 2, 10}, {137, Tetrahedron, 3, 16}, {29, Tetrahedron, 3, 20},
    {30, Tetrahedron, 4, 35}, {31, Tetrahedron, 5, 56},
    {15, std::nullopt, 1, 1}, {1, Line, 1, 2}, {8, Line, 2, 3}, {26, Line, 3, 4}, {27, Line, 4, 5}, {28, Line, 5, 6},
    {3, Quad, 1, 4}, {16, Quad, 2, 8}, {10, Quad, 2, 9}, {39, Quad, 3, 12}, {36, Quad, 3, 16}, {40, Quad, 4, 16},
    {37, Quad, 4, 25}, {38, Quad, 5, 36},
    {5, Hexahedron, 1, 8}, {17, Hexahedron, 2, 20}, {12, Hexahedron, 2, 27}, {92, Hexahedron, 3, 64},
    {93, Hexahedron, 4, 125},
    {6, Prism, 1, 6}, {18, Prism, 2, 15}, {13, Prism, 2, 18}, {90, Prism, 3, 40}, {91, Prism, 4, 75},
    {7, Pyramid, 1, 5}, {19, Pyramid, 2, 13}, {14, Pyramid, 2, 14}, {118, Pyramid, 3, 30}, {119, Pyramid, 4, 55},
    {32, Tetrahedron, 4, 22}, {33, Tetrahedron, 5, 28}, {41, Quad, 5, 20}, {94, Hexahedron, 5, 216}, {99, Hexahedron, 3, 32},
    {100, Hexahedron, 4, 44}, {101, Hexahedron, 5, 56}, {106, Prism, 5, 126}, {111, Prism, 3, 24}, {112, Prism, 4, 33},
    {113, Prism, 5, 42}, {120, Pyramid, 5, 91}, {125, Pyramid, 3, 21}, {126, Pyramid, 4, 29}, {127, Pyramid, 5, 37}}};
// clang-format on

// MSH 2, 4.0 and 4.1. Text and binary hold the same values, so one routine reads both.
class GmshReader {
 public:
  explicit GmshReader(std::string_view content) : in_(content) {}

  RawMesh read() {
    while (!in_.atEnd()) {
      const std::string_view line = in_.line();
      if (!line.starts_with('$') || line.starts_with("$End")) continue;  // A note between sections.
      const std::string section(wordsOf(line)[0].substr(1));
      if (readSection(section)) {
        if (const auto end = in_.word(); end != "$End" + section) in_.unexpected(end, "$End" + section);
      } else {
        in_.skipPast("$End" + section);
      }
    }
    if (!hasElements_)
      in_.fail("the file has no $Elements. It was cut off, or saved before meshing: export it again");
    for (auto& [id, group] : raw_.groups)
      if (const auto name = names_.find(id); name != names_.end() && !name->second.empty())
        group.name = name->second;
    return std::move(raw_);
  }

 private:
  using Entity = std::pair<int, std::int64_t>;

  // Whether the section was read to its end.
  bool readSection(const std::string& section) {
    if (section == "MeshFormat") {
      readFormat();
    } else if (section == "PhysicalNames") {
      readNames();
    } else if (section == "Entities" || section == "PartitionedEntities") {
      readEntities(section != "Entities");
    } else if (section == "Nodes" || section == "ParametricNodes") {
      version_ < 4 ? readNodes2(section != "Nodes") : readNodes4();
    } else if (section == "Elements") {
      version_ < 4 ? readElements2() : readElements4();
      hasElements_ = true;
    } else if (section == "Periodic") {
      readPeriodic();
    } else {
      return false;
    }
    return true;
  }

  std::int64_t integer() { return binary_ ? in_.binary<std::int32_t>(order_) : in_.integer(); }
  std::int64_t size() {
    return binary_ && version_ > 4 && wideSizes_ ? in_.binary<std::int64_t>(order_) : integer();
  }
  double number() { return binary_ ? in_.binary<double>(order_) : in_.number(); }
  int count() {
    return in_.checkedCount(binary_ && version_ == 4 ? in_.binary<std::int64_t>(order_) : size());
  }
  Point point() { return {number(), number(), number()}; }
  void skipNumbers(int howMany) {
    for (int k = 0; k < howMany; ++k) binary_ ? in_.bytes(sizeof(double)) : in_.word();
  }
  std::vector<std::int64_t> integers() {
    std::vector<std::int64_t> values;
    for (int left = count(); left > 0; --left) values.push_back(integer());
    return values;
  }
  // MSH 2 gives counts as text even in a binary file.
  int countLine() {
    const int value = in_.count();
    in_.restOfLine();
    return value;
  }

  void readFormat() {
    version_ = in_.number();
    if (version_ < 2 || version_ >= 5 || (version_ >= 3 && version_ < 4))
      in_.fail("this version of the MSH format is not read. Save the mesh from Gmsh as version 4.1 or 2.2");
    binary_ = in_.integerIn(0, 1) == 1;
    wideSizes_ = in_.integer() == 8;
    in_.restOfLine();
    if (binary_)
      order_ = in_.binary<std::int32_t>(std::endian::little) == 1 ? std::endian::little : std::endian::big;
  }

  void readNames() {
    for (int left = in_.count(); left > 0; --left) {
      const int dimension = in_.integerIn(0, 3);
      const std::int64_t tag = in_.integer();
      std::string_view name = in_.restOfLine();
      if (name.starts_with('"') && name.rfind('"') > 0) name = name.substr(1, name.rfind('"') - 1);
      names_[{dimension, tag}] = decodeText(name);
    }
  }

  void readEntities(bool partitioned) {
    if (partitioned) {
      count();
      for (int ghosts = count(); ghosts > 0; --ghosts) integer(), integer();
    }
    const std::array counts{count(), count(), count(), count()};
    for (int dimension = 0; dimension <= 3; ++dimension)
      for (int left = counts[dimension]; left > 0; --left) {
        const std::int64_t tag = integer();
        const bool betweenPartitions = partitioned && integer() != dimension;
        if (partitioned) integer(), integers();
        skipNumbers(dimension == 0 && version_ > 4 ? 3 : 6);
        std::vector<std::int64_t> groups = integers();
        if (groups.size() > 100)
          in_.fail("an entity is in more than 100 groups. Remove some, and export it again");
        if (!betweenPartitions) groupsOf_[{dimension, tag}] = std::move(groups);
        if (dimension > 0) integers();
      }
  }

  void readNodes2(bool parametric) {
    for (int left = countLine(); left > 0; --left) {
      nodes_.add(integer());
      raw_.nodes.push_back(point());
      if (!binary_) {
        in_.restOfLine();
      } else if (parametric) {
        const std::int64_t dimension = integer();
        integer();
        skipNumbers(dimension < 3 ? static_cast<int>(dimension) : 0);
      }
    }
  }

  int blockCount() {
    const int blocks = count();
    count();
    if (version_ > 4) size(), size();
    return blocks;
  }

  Entity entity() {
    std::int64_t dimension = integer(), tag = integer();
    if (version_ == 4) std::swap(dimension, tag);
    if (dimension < 0 || dimension > 3) in_.unexpected(std::to_string(dimension), "a dimension");
    return {static_cast<int>(dimension), tag};
  }

  void readNodes4() {
    for (int blocks = blockCount(); blocks > 0; --blocks) {
      const int dimension = entity().first;
      const bool parametric = integer() != 0;
      const int nodeCount = count();
      for (int k = 0; version_ > 4 && k < nodeCount; ++k) nodes_.add(size());
      for (int k = 0; k < nodeCount; ++k) {
        if (version_ == 4) nodes_.add(integer());
        raw_.nodes.push_back(point());
        skipNumbers(parametric ? dimension : 0);
      }
    }
  }

  const GmshType& type() {
    const std::int64_t typeNumber = integer();
    const auto* found = std::ranges::find(gmshTypes, typeNumber, &GmshType::number);
    if (found == gmshTypes.end())
      in_.fail("elements of Gmsh's type " + std::to_string(typeNumber) +
               " are not read. Save the mesh in first or second order");
    return *found;
  }

  int node() {
    const std::int64_t tag = size();
    if (nodes_[tag] < 0 || nodes_[tag] >= std::ssize(raw_.nodes))
      in_.fail("node " + std::to_string(tag) + " is used but not defined. Export the mesh again");
    return nodes_[tag];
  }

  void readElement(const GmshType& elementType, std::span<const std::int64_t> groups) {
    elementNodes_.resize(elementType.nodeCount);
    for (int& index : elementNodes_) index = node();
    if (!elementType.kind) return;
    const int element = raw_.add(*elementType.kind, elementNodes_, elementType.order);
    // A minus sign only reverses the entity.
    for (const std::int64_t group : groups)
      if (group != 0) raw_.addToGroup(element, group < 0 && group > INT32_MIN ? -group : group);
  }

  void readElements2() {
    for (int left = countLine(); left > 0;) {
      if (!binary_) integer();
      const GmshType& elementType = type();
      const int run = binary_ ? count() : 1, tagCount = count();
      for (int k = 0; k < run; ++k, --left) {
        if (binary_) integer();
        const std::int64_t group = tagCount > 0 ? integer() : 0;
        for (int tag = 1; tag < tagCount; ++tag) integer();
        readElement(elementType, {&group, 1});
      }
    }
  }

  void readElements4() {
    for (int blocks = blockCount(); blocks > 0; --blocks) {
      const std::vector<std::int64_t>& groups = groupsOf_[entity()];
      const GmshType& elementType = type();
      for (int left = count(); left > 0; --left) {
        size();
        readElement(elementType, groups);
      }
    }
  }

  void readPeriodic() {
    const bool binary = std::exchange(binary_, binary_ && version_ > 4);
    for (int links = count(); links > 0; --links) {
      integer(), integer(), integer();
      if (version_ > 4)
        skipNumbers(count());
      else if (in_.peek() == "Affine")
        skipNumbers(17);
      // A link may name nodes of entities that were not saved.
      for (int pairs = count(), found = 0; pairs > 0; --pairs) {
        const int image = nodes_[size()], source = nodes_[size()];
        if (std::min(image, source) >= 0 && found++ == 0)
          raw_.periodicNodes.push_back({raw_.nodes[source], raw_.nodes[image]});
      }
    }
    binary_ = binary;
  }

  Scanner in_;
  RawMesh raw_;
  double version_ = 2;
  bool binary_ = false, wideSizes_ = true, hasElements_ = false;
  std::endian order_ = std::endian::little;
  Numbering nodes_;
  std::map<Entity, std::string> names_;
  std::map<Entity, std::vector<std::int64_t>> groupsOf_;
  std::vector<int> elementNodes_;
};

}  // namespace

RawMesh readGmsh(std::string_view content) {
  return GmshReader(content).read();
}

}  // namespace savflow
