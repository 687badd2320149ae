#include "solver/formats/vtk_cells.hpp"

#include <algorithm>

#include "solver/base/errors.hpp"

namespace savflow {

using enum ElementKind;

const VtkType* vtkType(std::int64_t number) {
  static const std::vector<int> hexahedron{0,  1, 2,  3,  4,  5,  6,  7,  8,  11,
                                           16, 9, 17, 10, 18, 19, 12, 15, 13, 14};
  static const std::vector<int> prism{0, 1, 2, 3, 4, 5, 6, 8, 12, 7, 13, 14, 9, 11, 10};
  static const std::vector<VtkType> types{{3, Line, 1, {0, 1}},
                                          {5, Triangle, 1, {0, 1, 2}},
                                          {8, Quad, 1, {0, 1, 3, 2}},
                                          {9, Quad, 1, {0, 1, 2, 3}},
                                          {10, Tetrahedron, 1, {0, 1, 2, 3}},
                                          {11, Hexahedron, 1, {0, 1, 3, 2, 4, 5, 7, 6}},
                                          {12, Hexahedron, 1, {0, 1, 2, 3, 4, 5, 6, 7}},
                                          {13, Prism, 1, {0, 1, 2, 3, 4, 5}},
                                          {14, Pyramid, 1, {0, 1, 2, 3, 4}},
                                          {21, Line, 2, {0, 1, 2}},
                                          {22, Triangle, 2, {0, 1, 2, 3, 4, 5}},
                                          {23, Quad, 2, {0, 1, 2, 3, 4, 5, 6, 7}},
                                          {28, Quad, 2, {0, 1, 2, 3, 4, 5, 6, 7}},
                                          {24, Tetrahedron, 2, {0, 1, 2, 3, 4, 5, 6, 7, 9, 8}},
                                          {25, Hexahedron, 2, hexahedron},
                                          {29, Hexahedron, 2, hexahedron},
                                          {26, Prism, 2, prism},
                                          {32, Prism, 2, prism},
                                          {27, Pyramid, 2, {0, 1, 2, 3, 4, 5, 8, 9, 6, 10, 7, 11, 12}}};
  const auto found = std::ranges::find(types, number, &VtkType::number);
  return found == types.end() ? nullptr : &*found;
}

int addVtkCell(RawMesh& raw, int number, std::span<const int> nodes) {
  constexpr int polygon = 7;
  if (number == 1 || number == 2) return -1;
  const VtkType* type = vtkType(number != polygon   ? number
                                : nodes.size() == 3 ? 5
                                : nodes.size() == 4 ? 9
                                                    : number);
  if (type == nullptr)
    throw InputError("Cells of VTK's type " + std::to_string(number) +
                     " are not read. Convert them to triangles or tetrahedra (in ParaView: Tetrahedralize).");
  std::vector<int> ordered;
  for (const int node : type->nodes)
    if (node < std::ssize(nodes)) ordered.push_back(nodes[node]);
  return raw.add(type->kind, ordered, type->order);
}

}  // namespace savflow
