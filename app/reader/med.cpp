// Salome's MED, versions 2 to 4, by HDF5. Debian's MED library and meshio both refuse the older ones.
#include <cmath>

#include "app/reader/cell_collector.hpp"
#include "app/reader/hdf5_file.hpp"
#include "app/reader/readers.hpp"
#include "solver/base/files.hpp"
#include "solver/base/text.hpp"

namespace savflow::reader {
namespace {

constexpr std::size_t nameBytes = 80;

// Each element is of one family, and a family is in any number of groups.
std::map<std::int64_t, std::vector<std::string>> groupsOfFamilies(const Hdf5File& file,
                                                                  const std::string& folder) {
  std::map<std::int64_t, std::vector<std::string>> groups;
  for (const std::string& family : file.members(folder)) {
    const std::string path = (folder + '/').append(family), names = file.bytes(path + "/GRO/NOM");
    for (std::size_t at = 0; at + nameBytes <= names.size(); at += nameBytes)
      groups[file.attribute(path, "NUM").value_or(0)].emplace_back(
          trimmed(names.substr(at, nameBytes).c_str()));
  }
  return groups;
}

}  // namespace

RawMesh readMed(const InputFile& input) {
  replaceFile("input.med", input.content, false);
  const Hdf5File file("input.med");
  const std::vector<std::string> meshes = file.members("ENS_MAA");
  if (meshes.empty()) throw InputError("The MED file has no mesh, or was cut off. Copy or export it again.");
  CellCollector cells;
  if (meshes.size() > 1)
    cells.warn("Of the file's " + std::to_string(meshes.size()) + " meshes, only " + inQuotes(meshes[0]) +
               " is read.");
  const std::string top = "ENS_MAA/" + meshes[0], mesh = file.has(top + "/NOE") || file.members(top).empty()
                                                             ? top
                                                             : top + '/' + file.members(top)[0];
  auto groups =
      groupsOfFamilies(file, (file.has(top + "/FAS") ? top + "/FAS" : "FAS/" + meshes[0]) + "/ELEME");

  // Arrays hold all first coordinates or corners, then all second ones.
  const std::vector<double> coordinates = file.numbers(mesh + "/NOE/COO");
  const auto dimension = static_cast<std::size_t>(std::clamp<std::int64_t>(
      file.attribute(top, "ESP").value_or(file.attribute(top, "DIM").value_or(3)), 1, 3));
  std::vector<Point> points(coordinates.size() / dimension);
  for (std::size_t k = 0; k < points.size() * dimension; ++k)
    points[k % points.size()][k / points.size()] = coordinates[k];
  cells.addPoints(points);
  const std::map<std::string, std::pair<int, std::size_t>> vtkTypes{
      {"PO1", {1, 1}},   {"SE2", {3, 2}},   {"SE3", {21, 3}},  {"TR3", {5, 3}},  {"TR6", {22, 6}},
      {"TR7", {22, 7}},  {"QU4", {9, 4}},   {"QU8", {23, 8}},  {"QU9", {28, 9}}, {"TE4", {10, 4}},
      {"T10", {24, 10}}, {"PY5", {14, 5}},  {"P13", {27, 13}}, {"PE6", {13, 6}}, {"P15", {26, 15}},
      {"HE8", {12, 8}},  {"H20", {25, 20}}, {"H27", {29, 27}}};
  for (const std::string& type : file.members(mesh + "/MAI")) {
    if (!vtkTypes.contains(type))
      throw InputError("MED's elements " + inQuotes(type) +
                       " are not read. Split them into triangles or tetrahedra.");
    const auto [vtkType, corners] = vtkTypes.at(type);
    const std::string path = (mesh + "/MAI/").append(type);
    const std::vector<double> list = file.numbers(path + "/NOD"), families = file.has(path + "/FAM")
                                                                                 ? file.numbers(path + "/FAM")
                                                                                 : std::vector<double>();
    const std::size_t count = list.size() / corners;
    for (std::size_t cell = 0; cell < count; ++cell) {
      std::vector<int> nodes(corners);
      for (std::size_t k = 0; k < corners; ++k)
        nodes[k] = static_cast<int>(std::fmin(std::fmax(list[k * count + cell], 0), INT32_MAX)) - 1;
      const std::vector<int> elements = cells.addCell(vtkType, nodes);
      for (const std::string& group : groups[cell < families.size() ? std::llround(families[cell]) : 0])
        cells.addToGroup(elements, group);
    }
  }
  return cells.finish();
}

}  // namespace savflow::reader
