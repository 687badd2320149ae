#include "solver/formats/readers.hpp"
#include "solver/formats/scanner.hpp"
#include "solver/formats/units.hpp"

namespace savflow {
namespace {

using enum ElementKind;

struct UnvType {
  int dimension;
  ElementKind kind;
  int order;
  std::vector<int> nodes;  // In Gmsh's order. UNV puts each mid-edge node between its corners.
};

// The descriptor tells the dimension, and the number of nodes the rest.
const UnvType* unvType(std::int64_t descriptor, int nodeCount) {
  static const std::vector<UnvType> types{
      {1, Line, 1, {0, 1}},
      {1, Line, 2, {0, 2, 1}},
      {2, Triangle, 1, {0, 1, 2}},
      {2, Triangle, 2, {0, 2, 4, 1, 3, 5}},
      {2, Quad, 1, {0, 1, 2, 3}},
      {2, Quad, 2, {0, 2, 4, 6, 1, 3, 5, 7}},
      {2, Quad, 2, {0, 2, 4, 6, 1, 3, 5, 7, 8}},
      {3, Tetrahedron, 1, {0, 1, 2, 3}},
      {3, Tetrahedron, 2, {0, 2, 4, 9, 1, 3, 5, 6, 8, 7}},
      {3, Pyramid, 1, {0, 1, 2, 3, 4}},
      {3, Prism, 1, {0, 1, 2, 3, 4, 5}},
      {3, Prism, 2, {0, 2, 4, 9, 11, 13, 1, 5, 6, 3, 7, 8, 10, 14, 12}},
      {3, Hexahedron, 1, {0, 1, 2, 3, 4, 5, 6, 7}},
      {3, Hexahedron, 2, {0, 2, 4, 6, 12, 14, 16, 18, 1, 7, 8, 3, 9, 5, 10, 11, 13, 19, 15, 17}}};
  const int dimension = descriptor < 40 ? 1 : descriptor < 100 ? 2 : 3;
  const auto found = std::ranges::find_if(types, [&](const UnvType& type) {
    return type.dimension == dimension && std::ssize(type.nodes) == nodeCount;
  });
  return found == types.end() ? nullptr : &*found;
}

// I-DEAS universal files: numbered datasets, each between two lines of -1.
class UnvReader {
 public:
  explicit UnvReader(std::string_view content) : in_(content) {}

  RawMesh read() {
    while (!in_.atEnd()) {
      if (in_.line() != "-1" || in_.atEnd()) continue;
      const std::int64_t dataset = in_.integer();
      in_.restOfLine();
      if (dataset == 164) readUnit();
      while (in_.peek() != "-1") {
        if (dataset == 2411 || dataset == 781)
          readNode();
        else if (dataset == 2412)
          readElement();
        else if (dataset == 2467 || dataset == 2477 || dataset == 2452 || dataset == 2435)
          readGroup(4);
        else if (dataset == 2417 || dataset == 2429 || dataset == 2430 || dataset == 2432)
          readGroup(2);
        else
          in_.line();
      }
      in_.line();
    }
    return std::move(raw_);
  }

 private:
  void readUnit() {
    in_.line();
    const double perMetre = toNumber(in_.peek()).value_or(0);
    for (const auto& [name, metres] : lengthUnits)
      if (std::abs(perMetre * metres - 1) < 1e-4) raw_.unit = name;
  }

  void readNode() {
    nodes_.add(in_.integer());
    in_.restOfLine();
    raw_.nodes.push_back(in_.point(3));
  }

  void readElement() {
    const std::int64_t tag = in_.integer(), descriptor = in_.integer();
    for (int k = 0; k < 3; ++k) in_.integer();
    std::vector<int> given(in_.integerIn(1, 64));
    for (int k = 0; descriptor < 40 && k < 3; ++k) in_.integer();  // A beam's orientation and sections.
    for (int& node : given) node = nodes_[in_.integer()];
    if (descriptor > 120 && given.size() <= 2) return;  // Springs and masses.
    // Gmsh writes the complete second-order shapes under the first-order descriptors, in its own order.
    const std::map<std::pair<std::int64_t, std::size_t>, ElementKind> complete{
        {{94, 9}, Quad}, {{112, 18}, Prism}, {{115, 27}, Hexahedron}};
    elements_.add(tag);
    if (const auto kind = complete.find({descriptor, given.size()}); kind != complete.end()) {
      raw_.add(kind->second, given, 2);
      return;
    }
    const UnvType* type = unvType(descriptor, static_cast<int>(given.size()));
    if (type == nullptr)
      in_.fail("elements of type " + std::to_string(descriptor) +
               " are not read. Export the mesh in first order");
    std::vector<int> ordered;
    ordered.reserve(given.size());
    for (const int node : type->nodes) ordered.push_back(given[node]);
    raw_.add(type->kind, ordered, type->order);
  }

  void readGroup(int numbersPerMember) {
    constexpr int elementMember = 8;
    ++groupCount_;
    for (int k = 0; k < 7; ++k) in_.integer();
    int left = in_.count();
    in_.restOfLine();
    for (const std::string name(in_.line()); left > 0; --left) {
      const std::int64_t kind = in_.integer();
      const int element = elements_[in_.integer()];
      for (int k = 2; k < numbersPerMember; ++k) in_.integer();
      if (kind == elementMember && element >= 0) raw_.addToGroup(element, groupCount_, name);
    }
  }

  Scanner in_;
  RawMesh raw_;
  Numbering nodes_, elements_;
  int groupCount_ = 0;
};

}  // namespace

RawMesh readUnv(std::string_view content) {
  return UnvReader(content).read();
}

}  // namespace savflow
