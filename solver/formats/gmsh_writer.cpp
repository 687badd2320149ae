#include "solver/formats/gmsh_writer.hpp"

#include <algorithm>

#include "solver/base/errors.hpp"
#include "solver/base/files.hpp"
#include "solver/base/text.hpp"
#include "solver/mesh/patch_nodes.hpp"
#include "solver/mesh/simplex.hpp"

namespace savflow {
namespace {

std::string mshText(const Mesh& mesh) {
  const int dimension = mesh.dimension;
  const std::size_t fluid = mesh.patches.size() + 1;
  // Gmsh's way for a cell in several groups is to list it once for each.
  std::vector<std::pair<int, std::size_t>> members;
  std::vector<char> grouped(mesh.cellCount());
  for (std::size_t k = 0; k < mesh.groups.size(); ++k)
    for (const int cell : mesh.groups[k].cells) {
      members.emplace_back(cell, fluid + 1 + k);
      grouped[cell] = true;
    }
  // A reader takes only the group "fluid" where there is one, so that has all cells or none.
  if (std::ranges::count(grouped, false) > 0)
    for (int cell = 0; cell < mesh.cellCount(); ++cell) members.emplace_back(cell, fluid);
  std::ranges::sort(members);

  std::string text = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n" +
                     std::to_string(fluid + mesh.groups.size()) + "\n";
  const auto addName = [&](int ofDimension, std::size_t tag, std::string name) {
    std::ranges::replace_if(
        name, [](char letter) { return letter == '\n' || letter == '\r'; }, ' ');
    text += std::to_string(ofDimension) + " " + std::to_string(tag) + " " + inQuotes(name) + "\n";
  };
  std::size_t elementCount = members.size();
  for (std::size_t k = 0; k < mesh.patches.size(); ++k) {
    addName(dimension - 1, k + 1, mesh.patches[k].name);
    elementCount += mesh.patches[k].facets.size();
  }
  addName(dimension, fluid, "fluid");
  for (std::size_t k = 0; k < mesh.groups.size(); ++k) addName(dimension, fluid + 1 + k, mesh.groups[k].name);
  text += "$EndPhysicalNames\n";

  text += "$Nodes\n" + std::to_string(mesh.nodeCount()) + "\n";
  for (int node = 0; node < mesh.nodeCount(); ++node) {
    text += std::to_string(node + 1);
    for (const double coordinate : mesh.nodes[node]) text.append(" ").append(exactText(coordinate));
    text += "\n";
  }

  text += "$EndNodes\n$Elements\n" + std::to_string(elementCount) + "\n";
  std::size_t written = 0;
  const auto addElement = [&](int cell, std::span<const int> local, std::size_t group) {
    const std::size_t type = local.size() == 3 ? 8 : local.size() == 6 ? 9 : 11;
    text += std::to_string(++written);
    for (const std::size_t number : {type, std::size_t{2}, group, group})
      text.append(" ").append(std::to_string(number));
    for (const int node : local) text.append(" ").append(std::to_string(mesh.cell(cell)[node] + 1));
    text += "\n";
  };
  for (std::size_t k = 0; k < mesh.patches.size(); ++k)
    for (const Facet& facet : mesh.patches[k].facets)
      addElement(facet.cell, sideNodes(dimension, facet.side), k + 1);
  constexpr std::array gmshOrder{0, 1, 2, 3, 4, 5, 6, 7, 9, 8};
  for (const auto& [cell, group] : members)
    addElement(cell, std::span(gmshOrder).first(mesh.nodesPerCell()), group);
  return text + "$EndElements\n";
}

/// Empty unless the second patch is a shifted copy of the first.
std::string linkText(const Mesh& mesh, const Patch& from, const Patch& to) {
  std::vector<std::array<int, 2>> pairs;
  try {
    pairs = periodicNodePairs(mesh, from, to);
  } catch (const InputError&) {
    return {};
  }
  const Point shift = mesh.nodes[pairs.at(0)[1]] - mesh.nodes[pairs.at(0)[0]];
  std::string text = std::to_string(mesh.dimension - 1) + ' ' +
                     std::to_string(&to - mesh.patches.data() + 1) + ' ' +
                     std::to_string(&from - mesh.patches.data() + 1) + "\nAffine 1 0 0 " +
                     exactText(shift[0]) + " 0 1 0 " + exactText(shift[1]) + " 0 0 1 " + exactText(shift[2]) +
                     " 0 0 0 1\n" + std::to_string(pairs.size()) + '\n';
  for (const auto& [source, image] : pairs)
    text += std::to_string(image + 1) + ' ' + std::to_string(source + 1) + '\n';
  return text;
}

}  // namespace

void writeMsh(const Mesh& mesh, const std::filesystem::path& file,
              const std::vector<std::pair<std::string, std::string>>& periodic) {
  std::vector<std::string> links;
  for (const auto& [first, second] : periodic)
    if (const Patch* from = mesh.findPatch(first), *to = mesh.findPatch(second);
        from != nullptr && to != nullptr)
      links.push_back(linkText(mesh, *from, *to));
  std::erase(links, "");
  replaceFile(file, mshText(mesh) + (links.empty() ? ""
                                                   : "$Periodic\n" + std::to_string(links.size()) + '\n' +
                                                         joined(links, "") + "$EndPeriodic\n"));
}

}  // namespace savflow
