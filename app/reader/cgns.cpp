// By the CGNS library that VTK brings along. VTK's own reader loses the boundaries that are given by their
// nodes or only by their sections.
#include <vtkCellType.h>
#include <vtk_cgns.h>
// clang-format off
#include VTK_CGNS(cgnslib.h)
// clang-format on

#include "app/reader/cell_collector.hpp"
#include "app/reader/readers.hpp"
#include "solver/base/files.hpp"
#include "solver/base/text.hpp"

namespace savflow::reader {
namespace {

using Name = std::array<char, 660>;

void check(int status) {
  if (status != CG_OK)
    throw InputError("The CGNS file is damaged or was cut off (" + std::string(cg_get_error()) +
                     "). Copy or export it again.");
}

class ZoneReader {
 public:
  ZoneReader(int file, int zone, int dimension, CellCollector& cells)
      : file_(file), zone_(zone), dimension_(dimension), cells_(cells) {}

  void read() {
    CGNS_ENUMT(ZoneType_t) type{};
    Name name{};
    std::array<cgsize_t, 9> size{};
    check(cg_zone_type(file_, 1, zone_, &type));
    check(cg_zone_read(file_, 1, zone_, name.data(), size.data()));
    structured_ = type == CGNS_ENUMV(Structured);
    name_ = name.data();
    std::copy_n(size.begin(), structured_ ? dimension_ : 1, counts_.begin());
    readPoints();
    structured_ ? cells_.addToGroup(addBlock({1, 1, 1}, counts_), "cells") : readSections();
    int conditions = 0;
    check(cg_nbocos(file_, 1, zone_, &conditions));
    for (int condition = 1; condition <= conditions; ++condition) readCondition(condition);
    for (const auto& [number, element] : elements_) cells_.addToGroup(element.parts, element.group);
  }

  /// The nodes on the two sides of a seam need not have the very same coordinates.
  void connect(const std::vector<ZoneReader>& zones) const {
    int count = 0;
    check(cg_n1to1(file_, 1, zone_, &count));
    for (int k = 1; structured_ && k <= count; ++k) connectRange(k, zones);
    check(cg_nconns(file_, 1, zone_, &count));
    for (int k = 1; k <= count; ++k) connectList(k, zones);
  }

 private:
  using Index = std::array<cgsize_t, 3>;

  static const ZoneReader& donorIn(const std::vector<ZoneReader>& zones, std::string_view name) {
    const auto donor = std::ranges::find(zones, name.substr(name.rfind('/') + 1), &ZoneReader::name_);
    if (donor == zones.end())
      throw InputError("A zone is joined to " + inQuotes(name) +
                       ", which the file does not have. Export the mesh again.");
    return *donor;
  }

  Index indexIn(std::span<const cgsize_t> list, cgsize_t k) const {
    Index at{1, 1, 1};
    for (int axis = 0; axis < std::min(indexCount(), 3); ++axis) at[axis] = list[k * indexCount() + axis];
    return at;
  }
  int indexCount() const { return structured_ ? dimension_ : 1; }

  void connectRange(int connection, const std::vector<ZoneReader>& zones) const {
    Name name{}, donorName{};
    std::array<cgsize_t, 6> own{}, other{};
    std::array<int, 3> transform{1, 2, 3};
    check(cg_1to1_read(file_, 1, zone_, connection, name.data(), donorName.data(), own.data(), other.data(),
                       transform.data()));
    const ZoneReader& donor = donorIn(zones, donorName.data());
    const Index first = indexIn(own, 0), last = indexIn(own, 1), image = indexIn(other, 0);
    if (std::array<float, 3> unused{}; cg_1to1_periodic_read(file_, 1, zone_, connection, unused.data(),
                                                             unused.data(), unused.data()) == CG_OK)
      return cells_.link(node(first), donor.node(image));
    Index low{}, high{};
    for (int axis = 0; axis < 3; ++axis)
      std::tie(low[axis], high[axis]) = std::minmax(first[axis], last[axis]);
    for (Index at = low; at[2] <= high[2]; ++at[2])
      for (at[1] = low[1]; at[1] <= high[1]; ++at[1])
        for (at[0] = low[0]; at[0] <= high[0]; ++at[0]) {
          Index there = image;
          for (int axis = 0; axis < dimension_; ++axis)
            if (const int along = std::abs(transform[axis]) - 1; along >= 0 && along < 3)
              there[along] += (transform[axis] > 0 ? 1 : -1) * (at[axis] - first[axis]);
          cells_.join(node(at), donor.node(there));
        }
  }

  void connectList(int connection, const std::vector<ZoneReader>& zones) const {
    Name name{}, donorName{};
    CGNS_ENUMT(GridLocation_t) location{};
    CGNS_ENUMT(GridConnectivityType_t) kind{};
    CGNS_ENUMT(PointSetType_t) listing{}, donorListing{};
    CGNS_ENUMT(ZoneType_t) donorType{};
    CGNS_ENUMT(DataType_t) donorNumbers{};
    cgsize_t count = 0, donorCount = 0;
    check(cg_conn_info(file_, 1, zone_, connection, name.data(), &location, &kind, &listing, &count,
                       donorName.data(), &donorType, &donorListing, &donorNumbers, &donorCount));
    if (kind != CGNS_ENUMV(Abutting1to1) || location != CGNS_ENUMV(Vertex) ||
        listing != CGNS_ENUMV(PointList) || count != donorCount || count < 1)
      return cells_.warn(
          "The connection " + inQuotes(name.data()) +
          " is not given node by node, so it joins only nodes that have the very same coordinates.");
    checkElementCount(count);
    const ZoneReader& donor = donorIn(zones, donorName.data());
    std::vector<cgsize_t> own(3 * static_cast<std::size_t>(count)), other(own.size());
    check(cg_conn_read(file_, 1, zone_, connection, own.data(), donorNumbers, other.data()));
    if (std::array<float, 3> unused{}; cg_conn_periodic_read(file_, 1, zone_, connection, unused.data(),
                                                             unused.data(), unused.data()) == CG_OK)
      return cells_.link(node(indexIn(own, 0)), donor.node(donor.indexIn(other, 0)));
    for (cgsize_t k = 0; k < count; ++k)
      cells_.join(node(indexIn(own, k)), donor.node(donor.indexIn(other, k)));
  }

  void readPoints() {
    const double count = 1.0 * static_cast<double>(counts_[0]) * static_cast<double>(counts_[1]) *
                         static_cast<double>(counts_[2]);
    checkElementCount(count > 0 && count < 1e12 ? static_cast<std::size_t>(count) : SIZE_MAX);
    std::vector<Point> points(static_cast<std::size_t>(count));
    std::vector<double> values(points.size());
    const Index first{1, 1, 1};
    for (int axis = 0; axis < 3; ++axis) {
      const int status =
          cg_coord_read(file_, 1, zone_, std::array{"CoordinateX", "CoordinateY", "CoordinateZ"}[axis],
                        CGNS_ENUMV(RealDouble), first.data(), counts_.data(), values.data());
      if (axis == dimension_ && status != CG_OK) break;
      check(status);
      for (std::size_t k = 0; k < points.size(); ++k) points[k][axis] = values[k];
    }
    nodes_ = cells_.addPoints(points);
  }

  int node(cgsize_t number) const {
    if (number < 1 || number > std::ssize(nodes_))
      throw InputError("An element uses a node that the file does not define. Export the mesh again.");
    return nodes_[number - 1];
  }

  int node(const Index& at) const {
    return node(at[0] + counts_[0] * (at[1] - 1 + counts_[1] * (at[2] - 1)));
  }

  // The cells, faces or edges of a structured zone between two of its nodes.
  std::vector<int> addBlock(const Index& from, const Index& to) {
    Index low{}, high{};
    std::vector<int> axes, elements;
    for (int axis = 0; axis < 3; ++axis) {
      std::tie(low[axis], high[axis]) = std::minmax(from[axis], to[axis]);
      if (low[axis] == high[axis]) continue;
      axes.push_back(axis);
      --high[axis];
    }
    for (Index at = low; !axes.empty() && at[2] <= high[2]; ++at[2])
      for (at[1] = low[1]; at[1] <= high[1]; ++at[1])
        for (at[0] = low[0]; at[0] <= high[0]; ++at[0]) {
          std::vector<int> corners;
          for (unsigned bits = 0; bits < 1U << axes.size(); ++bits) {
            Index corner = at;
            for (unsigned k = 0; k < axes.size(); ++k) corner[axes[k]] += (bits >> k) & 1U;
            corners.push_back(node(corner));
          }
          elements.push_back(
              cells_.addCell(std::array{VTK_LINE, VTK_PIXEL, VTK_VOXEL}[axes.size() - 1], corners).at(0));
        }
    return elements;
  }

  std::vector<int> addElement(CGNS_ENUMT(ElementType_t) type, std::vector<int> nodes) {
    const std::string name = cg_ElementTypeName(type), shape = name.substr(0, name.find('_'));
    // Linear, and quadratic with or without nodes inside.
    const std::map<std::string, std::array<int, 4>> types{{"NODE", {1, 1}},
                                                          {"BAR", {3, 21, 3, 3}},
                                                          {"TRI", {5, 22, 6, 6}},
                                                          {"QUAD", {9, 23, 8, 9}},
                                                          {"TETRA", {10, 24, 10, 10}},
                                                          {"PYRA", {14, 27, 13, 14}},
                                                          {"PENTA", {13, 26, 15, 18}},
                                                          {"HEXA", {12, 25, 20, 27}}};
    if (!types.contains(shape))
      throw InputError("Elements of the type " + name +
                       " are not read. Export the mesh with standard elements.");
    const auto [linear, quadratic, least, most] = types.at(shape);
    const bool curved = std::ssize(nodes) == least || std::ssize(nodes) == most;
    if (std::ssize(nodes) > most && most > 0 && !std::exchange(warnedOfOrder_, true))
      cells_.warn("The cells of third and higher order are taken as straight ones.");
    // CGNS has the upright edges before those of the top.
    if (const int base = shape == "HEXA" ? 4 : 3; curved && (shape == "HEXA" || shape == "PENTA"))
      std::rotate(nodes.begin() + 3 * base, nodes.begin() + 4 * base, nodes.begin() + 5 * base);
    return cells_.addCell(curved ? quadratic : linear, nodes);
  }

  void readSections() {
    int sections = 0;
    check(cg_nsections(file_, 1, zone_, &sections));
    std::map<cgsize_t, std::vector<cgsize_t>> polyhedra;
    for (int section = 1; section <= sections; ++section) {
      Name name{};
      CGNS_ENUMT(ElementType_t) type{};
      cgsize_t first = 0, last = 0, length = 0;
      int unused = 0, perElement = 0;
      check(cg_section_read(file_, 1, zone_, section, name.data(), &type, &first, &last, &unused, &unused));
      check(cg_ElementDataSize(file_, 1, zone_, section, &length));
      check(cg_npe(type, &perElement));
      checkElementCount(last - first + 1);
      std::vector<cgsize_t> list(length), starts(last - first + 2);
      for (std::size_t k = 0; k < starts.size(); ++k) starts[k] = static_cast<cgsize_t>(k) * perElement;
      check(perElement > 0
                ? cg_elements_read(file_, 1, zone_, section, list.data(), nullptr)
                : cg_poly_elements_read(file_, 1, zone_, section, list.data(), starts.data(), nullptr));
      if (!std::ranges::is_sorted(starts) || starts[0] != 0 || starts.back() > length)
        throw InputError("The list of cells is damaged. Export the mesh again.");
      for (cgsize_t number = first; number <= last; ++number) {
        std::vector<cgsize_t> own(list.begin() + starts[number - first],
                                  list.begin() + starts[number - first + 1]);
        if (type == CGNS_ENUMV(NFACE_n)) {
          polyhedra[number] = own;
          continue;
        }
        const bool mixed = type == CGNS_ENUMV(MIXED) && !own.empty();
        std::vector<int> nodes;
        for (std::size_t k = mixed ? 1 : 0; k < own.size(); ++k) nodes.push_back(node(own[k]));
        if (type == CGNS_ENUMV(NGON_n) && dimension_ == 3)
          polygons_[number] = nodes;
        else if (type == CGNS_ENUMV(NGON_n))
          elements_[number] = {cells_.addCell(VTK_POLYGON, nodes), name.data()};
        else
          elements_[number] = {
              addElement(mixed ? static_cast<CGNS_ENUMT(ElementType_t)>(own[0]) : type, nodes),
              nameOfSection(name.data(), mixed ? own[0] : static_cast<cgsize_t>(type))};
      }
    }
    for (const auto& [number, faces] : polyhedra) {
      std::vector<std::vector<int>> corners;
      for (const cgsize_t face : faces) corners.push_back(polygons_[std::abs(face)]);
      cells_.addPolyhedron(corners);
    }
  }

  // The cells are in sections by their shape, which are no regions.
  std::string nameOfSection(const std::string& section, cgsize_t type) const {
    const std::string shape = cg_ElementTypeName(static_cast<CGNS_ENUMT(ElementType_t)>(type));
    const bool facet =
        dimension_ == 2 ? shape.starts_with("BAR") : shape.starts_with("TRI") || shape.starts_with("QUAD");
    return facet ? section : "cells";
  }

  void readCondition(int condition) {
    Name name{}, family{};
    CGNS_ENUMT(BCType_t) kind{};
    CGNS_ENUMT(PointSetType_t) listing{};
    CGNS_ENUMT(DataType_t) normalType{};
    CGNS_ENUMT(GridLocation_t) location{};
    cgsize_t count = 0, normals = 0;
    std::array<int, 3> direction{};
    int dataSets = 0;
    check(cg_boco_info(file_, 1, zone_, condition, name.data(), &kind, &listing, &count, direction.data(),
                       &normals, &normalType, &dataSets));
    check(cg_boco_gridlocation_read(file_, 1, zone_, condition, &location));
    std::vector<cgsize_t> list(std::max<cgsize_t>(count, 2) * indexCount());
    check(cg_boco_read(file_, 1, zone_, condition, list.data(), nullptr));
    const bool ofFamily =
        cg_goto(file_, 1, "Zone_t", zone_, "ZoneBC_t", 1, "BC_t", condition, "end") == CG_OK &&
        cg_famname_read(family.data()) == CG_OK && family.data() != std::string("Unspecified");
    const std::string group = ofFamily ? family.data() : name.data();
    const bool range = listing == CGNS_ENUMV(PointRange) || listing == CGNS_ENUMV(ElementRange);
    if (structured_ && range && location == CGNS_ENUMV(Vertex))
      return cells_.addToGroup(addBlock(indexIn(list, 0), indexIn(list, 1)), group);
    if (structured_ && location != CGNS_ENUMV(Vertex))
      return cells_.warn("The boundary " + inQuotes(group) +
                         " is given by its faces in a structured zone, which is not read.");
    const bool ofNodes = location == CGNS_ENUMV(Vertex) && listing != CGNS_ENUMV(ElementRange) &&
                         listing != CGNS_ENUMV(ElementList);
    std::vector<int> nodes;
    for (cgsize_t k = 0; k < (range ? list[1] - list[0] + 1 : count); ++k) {
      const cgsize_t number = range ? list[0] + k : list[k];
      if (ofNodes)
        nodes.push_back(structured_ ? node(indexIn(list, k)) : node(number));
      else if (polygons_.contains(number))
        elements_[number] = {cells_.addCell(VTK_POLYGON, polygons_[number]), group};
      else if (elements_.contains(number))
        elements_[number].group = group;
      else
        throw InputError("The boundary " + inQuotes(group) +
                         " has an element that the file does not define. Export the mesh again.");
    }
    if (ofNodes) cells_.addNodeSet(group, nodes);
  }

  struct Element {
    std::vector<int> parts;
    std::string group;
  };

  int file_, zone_, dimension_;
  CellCollector& cells_;
  std::string name_;
  bool structured_ = false, warnedOfOrder_ = false;
  Index counts_{1, 1, 1};
  std::vector<int> nodes_;
  std::map<cgsize_t, Element> elements_;
  std::map<cgsize_t, std::vector<int>> polygons_;
};

}  // namespace

RawMesh readCgns(const InputFile& input) {
  replaceFile("input.cgns", input.content, false);
  int file = 0, bases = 0, zones = 0, dimension = 0, space = 0;
  Name name{};
  check(cg_open("input.cgns", CG_MODE_READ, &file));
  check(cg_nbases(file, &bases));
  check(cg_base_read(file, 1, name.data(), &dimension, &space));
  check(cg_nzones(file, 1, &zones));
  if (dimension < 2 || dimension > 3) throw InputError("This CGNS mesh is neither 2D nor 3D.");
  CellCollector cells;
  if (bases > 1)
    cells.warn("Of the file's " + std::to_string(bases) + " bases, only " + inQuotes(name.data()) +
               " is read.");
  std::vector<ZoneReader> readers;
  for (int zone = 1; zone <= zones; ++zone) readers.emplace_back(file, zone, dimension, cells).read();
  for (const ZoneReader& reader : readers) reader.connect(readers);
  return cells.finish();
}

}  // namespace savflow::reader
