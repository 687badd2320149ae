#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "solver/base/point.hpp"
#include "solver/mesh/simplex_table.hpp"

// A mesh as a file or a generator gives it: any linear or curved elements, of any dimension, in any order.
namespace savflow {

enum class ElementKind : std::uint8_t { Line, Triangle, Quad, Tetrahedron, Pyramid, Prism, Hexahedron };

/// Corners are numbered, and edges listed, as in Gmsh.
struct ElementShape {
  int dimension;
  int cornerCount;
  std::vector<std::array<int, 2>> edges;
  std::vector<std::vector<int>> faces;  ///< Of a solid: the corners around each.
};
const ElementShape& shapeOf(ElementKind kind);

struct RawElement {
  ElementKind kind = ElementKind::Line;
  std::array<int, 8> corner{};
  int dimension() const { return shapeOf(kind).dimension; }
  std::span<const int> corners() const { return std::span(corner).first(shapeOf(kind).cornerCount); }
};

/// A boundary or a region.
struct RawGroup {
  std::string name;
  std::vector<int> elements;
};

class RawMesh {
 public:
  std::vector<Point> nodes;
  std::vector<RawElement> elements;
  std::map<std::pair<int, std::int64_t>, RawGroup> groups;  ///< By dimension and number.
  std::vector<std::array<Point, 2>> periodicNodes;          ///< A node of each periodic link, and its image.
  std::string unit;                                         ///< As the file declares it.
  std::vector<std::string> warnings;

  /// Takes the corners, then order - 1 nodes along each edge; any further nodes are ignored.
  /// Returns the element's index. Throws InputError at a node that does not exist.
  int add(ElementKind kind, std::span<const int> elementNodes, int order = 1);

  /// Puts the element in the group of this number, which is called by its number if it has no name.
  void addToGroup(int element, std::int64_t number, const std::string& name = {});

  /// Makes a periodic link, by the shift from one group to the other.
  void link(const RawGroup& from, const RawGroup& to);

  /// Where the edge between two corners passes halfway.
  Point midpoint(int a, int b) const;
  /// The first midpoint given to an edge stands.
  void setMidpoint(int a, int b, const Point& point);
  /// Scales the distance of an edge's midpoint from its chord.
  void scaleBulge(int a, int b, double factor);
  bool isCurved() const { return !midpoints_.empty(); }

  /// Maps every node and midpoint.
  void move(const std::function<Point(const Point&)>& map);

  /// The highest dimension of any element.
  int dimension() const;

 private:
  SimplexTable curvedEdges_;
  std::vector<Point> midpoints_;
};

/// Throws InputError beyond the limit on cells.
void checkElementCount(std::size_t count);

}  // namespace savflow
