#include "app/reader/cell_collector.hpp"
#include "app/reader/hdf5_file.hpp"
#include "app/reader/readers.hpp"
#include "solver/base/text.hpp"
#include "solver/formats/scanner.hpp"
#include "solver/mesh/limits.hpp"

#include <vtkCellData.h>
#include <vtkDoubleArray.h>
#include <vtkNew.h>
#include <vtkUnstructuredGrid.h>
#include <pugixml.hpp>

namespace savflow::reader {
namespace {

namespace fs = std::filesystem;

struct Topology {
  std::string_view name;
  int mixedCode, vtkType, nodes;
};
constexpr std::array<Topology, 22> topologies{{{"polyvertex", 1, VTK_VERTEX, 0},
                                               {"polyline", 2, VTK_POLY_LINE, 0},
                                               {"polygon", 3, VTK_POLYGON, 0},
                                               {"triangle", 4, VTK_TRIANGLE, 3},
                                               {"quadrilateral", 5, VTK_QUAD, 4},
                                               {"tetrahedron", 6, VTK_TETRA, 4},
                                               {"pyramid", 7, VTK_PYRAMID, 5},
                                               {"wedge", 8, VTK_WEDGE, 6},
                                               {"hexahedron", 9, VTK_HEXAHEDRON, 8},
                                               {"edge_3", 34, 21, 3},
                                               {"quadrilateral_9", 35, 28, 9},
                                               {"triangle_6", 36, 22, 6},
                                               {"tri_6", 36, 22, 6},
                                               {"quadrilateral_8", 37, 23, 8},
                                               {"quad_8", 37, 23, 8},
                                               {"tetrahedron_10", 38, 24, 10},
                                               {"tet_10", 38, 24, 10},
                                               {"pyramid_13", 39, 27, 13},
                                               {"wedge_15", 40, 26, 15},
                                               {"wedge_18", 41, 32, 18},
                                               {"hexahedron_20", 48, 25, 20},
                                               {"hexahedron_27", 50, 29, 27}}};

std::string typeOf(const pugi::xml_node& node, const char* longName) {
  return lowerCase(node.attribute(longName).as_string(node.attribute("Type").value()));
}

std::vector<double> hdf5Values(const fs::path& file, const std::string& path) {
  if (!fs::is_regular_file(file))
    throw InputError("Its data are in " + file.string() + ", which is missing. Keep the two files together.");
  return Hdf5File(file).numbers(path);
}

class XdmfReader {
 public:
  XdmfReader(const fs::path& file, const std::string& text) : folder_(file.parent_path()) {
    if (!document_.load_buffer(text.data(), text.size(), pugi::parse_default | pugi::parse_fragment,
                               pugi::encoding_utf8))
      throw InputError("The XML is damaged or was cut off. Copy or export the file again.");
  }

  RawMesh read() {
    for (const pugi::xpath_node& found : document_.select_nodes("//Grid[Topology and not(Grid)]"))
      if (isOfFirstTime(found.node())) addGrid(found.node());
    for (const pugi::xpath_node& information : document_.select_nodes("//Information")) {
      pugi::xml_document names;  // As meshio keeps those of Gmsh.
      names.load_string(information.node().text().get());
      for (const pugi::xml_node& entry : names.child("main").children("map"))
        cells_.nameLabel(entry.attribute("dim").as_int(), entry.text().as_llong(),
                         entry.attribute("key").value());
    }
    return cells_.finish();
  }

 private:
  /// A series in time is one mesh.
  static bool isOfFirstTime(pugi::xml_node grid) {
    for (; grid.parent(); grid = grid.parent())
      if (lowerCase(grid.parent().attribute("CollectionType").value()) == "temporal" &&
          grid != grid.parent().child("Grid"))
        return false;
    return true;
  }

  pugi::xml_node at(const std::string& path) const {
    try {
      if (const pugi::xml_node node = document_.select_node(path.c_str()).node()) return node;
    } catch (const pugi::xpath_exception&) {
      // As one that leads nowhere.
    }
    throw InputError("The reference " + inQuotes(path.substr(0, 100)) +
                     " leads nowhere in this file. Open it in ParaView, and save it as VTU.");
  }

  /// A reference is an XPath, in the attribute or, if that says "XML", in the text.
  pugi::xml_node resolved(pugi::xml_node node) const {
    for (int step = 0; node.attribute("Reference"); ++step) {
      const std::string path = node.attribute("Reference").value();
      if (step > maxNesting) throw InputError("The file's references go round in a circle. Export it again.");
      node = at(path == "XML" ? std::string(trimmed(node.text().get())) : path);
    }
    return node;
  }

  /// A grid of tags has no points of its own. It includes those of the mesh, or else takes the file's first.
  pugi::xml_node geometryOf(const pugi::xml_node& grid) const {
    if (const pugi::xml_node own = grid.child("Geometry")) return resolved(own);
    for (const pugi::xml_node& include : grid.children("xi:include"))
      if (const std::string pointer = include.attribute("xpointer").value();
          pointer.starts_with("xpointer(") && !include.attribute("href"))
        if (const pugi::xml_node node = at(pointer.substr(9, pointer.size() - 10));
            node.name() == std::string("Geometry"))
          return resolved(node);
    return document_.select_node("//Geometry[DataItem]").node();
  }

  std::vector<double> values(const pugi::xml_node& given) const {
    const pugi::xml_node item = resolved(given);
    const std::string format = lowerCase(item.attribute("Format").as_string("XML")),
                      text(trimmed(item.text().get()));
    if (!item || item.child("DataItem") || (format != "xml" && format != "hdf"))
      throw InputError(
          "This XDMF file refers to its data in a way that is not read. Open it in ParaView, and save it as "
          "VTU.");
    if (format == "hdf")
      return hdf5Values(folder_ / text.substr(0, text.rfind(':')), text.substr(text.rfind(':') + 1));
    std::vector<double> numbers;
    for (const std::string_view word : wordsOf(text)) numbers.push_back(toNumber(word).value_or(NAN));
    return numbers;
  }

  vtkSmartPointer<vtkPoints> pointsOf(const pugi::xml_node& grid) const {
    const pugi::xml_node geometry = geometryOf(grid);
    const std::string type = typeOf(geometry, "GeometryType");
    const std::size_t dimension = type == "xy" || type == "x_y" ? 2 : 3;
    std::vector<double> all;
    for (const pugi::xml_node& item : geometry.children("DataItem"))
      std::ranges::copy(values(item), std::back_inserter(all));
    if (all.empty() || all.size() % dimension != 0 || type.starts_with("origin") || type.starts_with('v'))
      throw InputError("This XDMF file has no list of points. Open it in ParaView, and save it as VTU.");
    auto points = vtkSmartPointer<vtkPoints>::New();
    points->SetDataTypeToDouble();
    const std::size_t count = all.size() / dimension;
    for (std::size_t k = 0; k < count; ++k) {
      Point point{};
      for (std::size_t axis = 0; axis < dimension; ++axis)
        point[axis] = all[type.starts_with("x_") ? axis * count + k : k * dimension + axis];
      points->InsertNextPoint(point.data());
    }
    return points;
  }

  void addCells(const pugi::xml_node& topology, vtkUnstructuredGrid& grid) const {
    const std::string name = typeOf(topology, "TopologyType");
    const std::vector<double> list = values(topology.child("DataItem"));
    std::size_t at = 0;
    const auto next = [&] {
      if (at >= list.size() || !(std::abs(list[at]) < INT32_MAX))
        throw InputError("The list of cells is damaged. Export the mesh again.");
      return static_cast<int>(list[at++]);
    };
    while (at < list.size()) {
      const auto* kind = name == "mixed" ? std::ranges::find(topologies, next(), &Topology::mixedCode)
                                         : std::ranges::find(topologies, name, &Topology::name);
      if (kind == topologies.end())
        throw InputError("Cells of this XDMF type (" + name +
                         ") are not read. Open it in ParaView, and save it as VTU.");
      std::vector<vtkIdType> nodes;
      const int count = kind->nodes > 0   ? kind->nodes
                        : name == "mixed" ? next()
                                          : topology.attribute("NodesPerElement").as_int(kind->mixedCode);
      for (int k = 0; k < std::max(count, 1); ++k)
        nodes.push_back(next() - topology.attribute("BaseOffset").as_int());
      grid.InsertNextCell(kind->vtkType, std::ssize(nodes), nodes.data());
    }
  }

  void addGrid(const pugi::xml_node& node) {
    vtkNew<vtkUnstructuredGrid> grid;
    grid->SetPoints(pointsOf(node));
    grid->AllocateEstimate(1024, 4);
    addCells(resolved(node.child("Topology")), *grid);
    const pugi::xpath_node_set attributes = node.select_nodes("Attribute[@Center='Cell']");
    for (const pugi::xpath_node& attribute : attributes) {
      vtkNew<vtkDoubleArray> array;
      for (const double value : values(attribute.node().child("DataItem"))) array->InsertNextValue(value);
      // A lone array is the grid's tags, whatever it is called.
      array->SetName(attributes.size() == 1 ? "tags" : attribute.node().attribute("Name").value());
      grid->GetCellData()->AddArray(array);
    }
    cells_.addDataSet(*grid);
  }

  fs::path folder_;
  pugi::xml_document document_;
  CellCollector cells_;
};

}  // namespace

RawMesh readXdmf(const fs::path& file, const InputFile& input) {
  return XdmfReader(file, input.content).read();
}

}  // namespace savflow::reader
