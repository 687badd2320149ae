#include "app/reader/cell_collector.hpp"

#include "app/reader/labels.hpp"
#include "solver/base/encoding.hpp"
#include "solver/base/errors.hpp"
#include "solver/base/text.hpp"
#include "solver/formats/vtk_cells.hpp"
#include "solver/mesh/disjoint_sets.hpp"
#include "solver/mesh/measures.hpp"

#include <vtkCellData.h>
#include <vtkDataArray.h>
#include <vtkDataSet.h>
#include <vtkGenericCell.h>
#include <vtkNew.h>
#include <vtkPointSet.h>
#include <vtkPoints.h>
#include <vtkUnsignedCharArray.h>
#include <cmath>

namespace savflow::reader {
namespace {

using enum ElementKind;

std::vector<int> nodesOf(vtkCell& cell, const std::vector<int>& nodeOf) {
  std::vector<int> nodes(cell.GetNumberOfPoints());
  for (int k = 0; k < std::ssize(nodes); ++k) nodes[k] = nodeOf[cell.GetPointId(k)];
  return nodes;
}

}  // namespace

std::vector<int> CellCollector::addPoints(const std::vector<Point>& points) {
  for (; indexed_ < raw_.nodes.size(); ++indexed_) nodeAt_.emplace(raw_.nodes[indexed_], indexed_);
  std::vector<int> nodes;
  nodes.reserve(points.size());
  for (const Point& point : points) {
    if (!(norm(point) < 1e30))
      throw InputError("A node's coordinate is not a number, or is beyond 1e30. Export the mesh again.");
    const auto known = nodeAt_.find(point);
    nodes.push_back(known == nodeAt_.end() ? static_cast<int>(raw_.nodes.size()) : known->second);
    if (known != nodeAt_.end()) continue;
    raw_.nodes.push_back(point);
    if (joinsRepeated_) nodeAt_.emplace(point, nodes.back());
  }
  return nodes;
}

int CellCollector::middleOf(const std::vector<int>& face) {
  std::vector<int> sorted = face;
  std::ranges::sort(sorted);
  sorted.erase(std::unique(sorted.begin(), sorted.end()), sorted.end());
  const auto [entry, isNew] = middles_.try_emplace(sorted, static_cast<int>(raw_.nodes.size()));
  Point middle{};
  for (const int node : sorted)
    middle = middle + (1.0 / static_cast<double>(sorted.size())) * (raw_.nodes[node] - raw_.nodes[sorted[0]]);
  if (isNew) raw_.nodes.push_back(raw_.nodes[sorted[0]] + middle);
  return entry->second;
}

std::vector<int> CellCollector::addPolygon(const std::vector<int>& corners) {
  if (corners.size() < 3) return {};
  if (corners.size() <= 4) return {raw_.add(corners.size() == 3 ? Triangle : Quad, corners)};
  std::vector<int> elements;
  const int middle = middleOf(corners);
  for (std::size_t k = 0; k < corners.size(); ++k)
    elements.push_back(raw_.add(Triangle, std::array{corners[k], corners[(k + 1) % corners.size()], middle}));
  return elements;
}

std::vector<int> CellCollector::addCell(int type, std::span<const int> nodes) {
  if (type == VTK_POLYGON) return addPolygon({nodes.begin(), nodes.end()});
  std::vector<int> elements;
  if (type == VTK_POLY_LINE || type == VTK_TRIANGLE_STRIP) {
    for (std::size_t k = 0; k + (type == VTK_POLY_LINE ? 1 : 2) < nodes.size(); ++k)
      elements.push_back(
          type == VTK_POLY_LINE
              ? raw_.add(Line, nodes.subspan(k, 2))
              : raw_.add(Triangle, std::array{nodes[k + k % 2], nodes[k + 1 - k % 2], nodes[k + 2]}));
  } else if (const int element = type == VTK_EMPTY_CELL ? -1 : addVtkCell(raw_, type, nodes); element >= 0) {
    elements.push_back(element);
  }
  return elements;
}

// A face with many corners is a fan about its middle, as its other cell has it too. A prism over such a face
// stays one layer, so that it can be flattened. Any other cell is a cone from its middle over each face.
std::vector<int> CellCollector::addPolyhedron(const std::vector<std::vector<int>>& faces) {
  std::vector<int> elements, all;
  std::vector<const std::vector<int>*> lids;
  for (const std::vector<int>& face : faces) {
    if (face.size() < 3 ||
        std::ranges::any_of(face, [&](int node) { return node < 0 || node >= std::ssize(raw_.nodes); }))
      throw InputError("A polyhedron has a damaged face. Export the mesh again.");
    if (face.size() != 4) lids.push_back(&face);
    all.insert(all.end(), face.begin(), face.end());
  }
  const bool prism = lids.size() == 2 && lids[0]->size() > 4 && lids[0]->size() == lids[1]->size() &&
                     faces.size() == lids[0]->size() + 2;
  for (std::vector<int> face : faces) {
    if (prism && face.size() == 4) {
      const auto low = [&](int k) { return std::ranges::count(*lids[0], face[k]) > 0; };
      for (int turn = 0; turn < 4 && !(low(0) && low(1)); ++turn)
        std::rotate(face.begin(), face.begin() + 1, face.end());
      elements.push_back(raw_.add(
          Prism, std::array{face[0], face[1], middleOf(*lids[0]), face[3], face[2], middleOf(*lids[1])}));
    } else if (!prism && face.size() <= 4) {
      face.push_back(middleOf(all));
      elements.push_back(raw_.add(face.size() == 4 ? Tetrahedron : Pyramid, face));
    } else if (!prism) {
      for (std::size_t k = 0; k < face.size(); ++k)
        elements.push_back(raw_.add(
            Tetrahedron, std::array{face[k], face[(k + 1) % face.size()], middleOf(face), middleOf(all)}));
    }
  }
  return elements;
}

// A cell of any order is its corners, and the middles of its edges.
std::vector<int> CellCollector::addCurved(vtkCell& cell, const std::vector<int>& nodeOf) {
  const std::map<int, ElementKind> kinds{{VTK_LAGRANGE_CURVE, Line},
                                         {VTK_LAGRANGE_TRIANGLE, Triangle},
                                         {VTK_BIQUADRATIC_TRIANGLE, Triangle},
                                         {VTK_LAGRANGE_QUADRILATERAL, Quad},
                                         {VTK_LAGRANGE_TETRAHEDRON, Tetrahedron},
                                         {VTK_LAGRANGE_HEXAHEDRON, Hexahedron},
                                         {VTK_LAGRANGE_WEDGE, Prism}};
  const auto kind = kinds.find(cell.GetCellType());
  if (kind == kinds.end()) return addCell(cell.GetCellType(), nodesOf(cell, nodeOf));
  for (int edge = 0; edge < cell.GetNumberOfEdges(); ++edge) {
    const std::vector<int> nodes = nodesOf(*cell.GetEdge(edge), nodeOf);
    raw_.add(Line, nodes, static_cast<int>(nodes.size()) - 1);
    raw_.elements.pop_back();
  }
  return {raw_.add(kind->second, nodesOf(cell, nodeOf))};
}

void CellCollector::addDataSet(vtkDataSet& data, const std::string& name) {
  std::vector<Point> points(data.GetNumberOfPoints());
  for (vtkIdType k = 0; k < std::ssize(points); ++k) data.GetPoint(k, points[k].data());
  const std::vector<int> nodeOf = addPoints(points);
  if (auto* listed = vtkPointSet::SafeDownCast(&data); listed != nullptr && !points.empty())
    singlePrecision_ = singlePrecision_ || listed->GetPoints()->GetDataType() == VTK_FLOAT;
  vtkUnsignedCharArray* ghosts = data.GetCellGhostArray();
  std::vector<std::vector<int>> elementsOf(data.GetNumberOfCells());
  std::set<int> dimensions;
  vtkNew<vtkGenericCell> cell;
  vtkNew<vtkIdList> ids;
  for (vtkIdType k = 0; k < data.GetNumberOfCells(); ++k) {
    if (ghosts != nullptr && k < ghosts->GetNumberOfTuples() &&
        (ghosts->GetValue(k) & vtkDataSetAttributes::DUPLICATECELL) != 0)
      continue;
    data.GetCellPoints(k, ids);
    if (std::any_of(ids->begin(), ids->end(),
                    [&](vtkIdType id) { return id < 0 || id >= std::ssize(points); }))
      throw InputError("An element uses a node that the file does not define. Export the mesh again.");
    data.GetCell(k, cell);
    if (cell->GetCellType() == VTK_POLYHEDRON || cell->GetCellType() == VTK_PENTAGONAL_PRISM ||
        cell->GetCellType() == VTK_HEXAGONAL_PRISM) {
      std::vector<std::vector<int>> faces(cell->GetNumberOfFaces());
      for (int face = 0; face < std::ssize(faces); ++face)
        faces[face] = nodesOf(*cell->GetFace(face), nodeOf);
      elementsOf[k] = addPolyhedron(faces);
    } else if (vtkNew<vtkIdList> triangles; cell->GetCellType() == VTK_POLYGON && ids->GetNumberOfIds() > 4 &&
                                            name.empty() &&
                                            cell->Triangulate(0, triangles, vtkNew<vtkPoints>()) != 0) {
      // The face of a surface need not be convex.
      for (vtkIdType first = 0; first + 2 < triangles->GetNumberOfIds(); first += 3)
        elementsOf[k].push_back(raw_.add(
            Triangle, std::array{nodeOf[triangles->GetId(first)], nodeOf[triangles->GetId(first + 1)],
                                 nodeOf[triangles->GetId(first + 2)]}));
    } else {
      elementsOf[k] = addCurved(*cell, nodeOf);
    }
    if (!elementsOf[k].empty()) dimensions.insert(raw_.elements[elementsOf[k][0]].dimension());
    if (!name.empty()) addToGroup(elementsOf[k], name);
  }
  if (!name.empty()) return;
  std::vector<std::string> unused;
  vtkDataArray* labels = labelsOf(data, dimensions.size() > 1, unused);
  if (!unused.empty())
    warn("The cells' numbers in " + joined(unused, ", ") +
         " are not taken for boundaries or regions. If they are such, call that array \"label\".");
  for (vtkIdType k = 0; labels != nullptr && k < data.GetNumberOfCells(); ++k)
    for (const int element : elementsOf[k])
      if (const auto label = static_cast<std::int64_t>(labels->GetComponent(k, 0)); label >= 1)
        raw_.addToGroup(element, label);
  // meshio keeps Gmsh's names as pairs of a label and a dimension.
  for (int k = 0; k < data.GetFieldData()->GetNumberOfArrays(); ++k)
    if (vtkDataArray* pair = data.GetFieldData()->GetArray(k);
        holdsLabels(pair) && pair->GetNumberOfTuples() == 2 && std::abs(pair->GetComponent(1, 0)) < 4)
      nameLabel(static_cast<int>(pair->GetComponent(1, 0)),
                static_cast<std::int64_t>(pair->GetComponent(0, 0)), pair->GetName());
}

void CellCollector::addToGroup(const std::vector<int>& elements, const std::string& name) {
  const std::int64_t number =
      groupNumbers_.try_emplace(name, INT32_MAX + std::ssize(groupNumbers_)).first->second;
  for (const int element : elements) raw_.addToGroup(element, number, name);
}

void CellCollector::addNodeSet(const std::string& name, const std::vector<int>& nodes) {
  nodeSets_[name].insert(nodes.begin(), nodes.end());
}

void CellCollector::groupNodeSets() {
  const int dimension = raw_.dimension();
  std::map<SimplexTable::Key, std::vector<int>> boundary;
  for (const RawElement& element : raw_.elements) {
    if (element.dimension() != dimension) continue;
    std::vector<std::vector<int>> facets = shapeOf(element.kind).faces;
    for (const auto& [a, b] :
         dimension == 2 ? shapeOf(element.kind).edges : std::vector<std::array<int, 2>>())
      facets.push_back({a, b});
    for (std::vector<int>& facet : facets) {
      for (int& corner : facet) corner = element.corner[corner];
      if (const auto [entry, isNew] = boundary.try_emplace(SimplexTable::key(facet), facet); !isNew)
        boundary.erase(entry);
    }
  }
  std::set<SimplexTable::Key> named;
  for (const auto& [id, group] : raw_.groups)
    for (const int element : id.first == dimension - 1 ? group.elements : std::vector<int>())
      named.insert(SimplexTable::key(raw_.elements[element].corners()));
  for (const auto& set : nodeSets_) {
    bool bounds = false;
    for (const auto& [key, facet] : boundary) {
      if (!std::ranges::all_of(facet, [&](int node) { return set.second.contains(node); })) continue;
      bounds = true;
      if (!named.contains(key))
        addToGroup(facet.size() == 2 ? addCell(VTK_LINE, facet) : addPolygon(facet), set.first);
    }
    if (!bounds)
      warn("The nodes of " + inQuotes(decodeText(set.first)) +
           " make no part of the boundary, and are not used.");
  }
}

void CellCollector::link(const std::string& from, const std::string& to) {
  const auto groupOf = [&](const std::string& name) {
    const auto group =
        std::ranges::find(raw_.groups, name, [](const auto& entry) { return entry.second.name; });
    return group == raw_.groups.end() ? RawGroup() : group->second;
  };
  raw_.link(groupOf(from), groupOf(to));
}

void CellCollector::joinNodes() {
  DisjointSets same(raw_.nodes.size());
  for (const auto& [node, other] : joins_) same.join(node, other);
  for (RawElement& element : raw_.elements)
    for (int& corner : element.corner) corner = same.find(corner);
  for (auto& entry : nodeSets_)
    for (const int node : std::exchange(entry.second, {})) entry.second.insert(same.find(node));
}

// Far from the origin, seven digits may not tell a cell's corners apart.
void CellCollector::checkPrecision() {
  const double size = bounds(raw_.nodes).diagonal();
  for (const RawElement& element : raw_.elements) {
    const Point& corner = raw_.nodes[element.corner[0]];
    double extent = 0;
    for (const int other : element.corners()) extent = std::max(extent, norm(raw_.nodes[other] - corner));
    if (const double error = 0x1p-24 * norm(corner);
        error > 1e-4 * size || (error > 0.01 * extent && extent > 0))
      return warn("The points have only 7 digits here, which may move them by " + roundedText(error, 2) +
                  " near " + pointText(corner, 3) +
                  ". Move the mesh to the origin, or save it as VTU in double precision.");
  }
}

RawMesh CellCollector::finish() {
  if (!joins_.empty()) joinNodes();
  if (singlePrecision_) checkPrecision();
  if (!nodeSets_.empty()) groupNodeSets();
  for (auto& [id, group] : raw_.groups)
    group.name = decodeText(labelNames_.contains(id) ? labelNames_[id] : group.name);
  return std::move(raw_);
}

}  // namespace savflow::reader
