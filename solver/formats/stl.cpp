#include <map>

#include "solver/base/text.hpp"
#include "solver/formats/readers.hpp"
#include "solver/formats/scanner.hpp"
#include "solver/mesh/measures.hpp"

namespace savflow {
namespace {

constexpr std::size_t headerBytes = 80, triangleBytes = 50;

std::vector<Point> binaryCorners(std::string_view bytes) {
  Scanner in(bytes.substr(headerBytes));
  std::vector<Point> corners;
  for (auto left = in.binary<std::uint32_t>(std::endian::little); left > 0; --left) {
    in.bytes(3 * sizeof(float));
    for (int corner = 0; corner < 3; ++corner)
      for (double& coordinate : corners.emplace_back()) coordinate = in.binary<float>(std::endian::little);
    in.bytes(2);
  }
  if (!std::ranges::all_of(corners, [](const Point& corner) { return std::isfinite(norm(corner)); }))
    in.fail("a coordinate is not a number. Export the file again");
  return corners;
}

// `solids` gets the name of each, by its first corner.
std::vector<Point> textCorners(std::string_view text, std::map<std::size_t, std::string>& solids) {
  std::vector<Point> corners;
  Scanner in(text);
  for (bool inSolid = false; inSolid || !in.atEnd();) {
    const std::string word = lowerCase(in.word());
    if (word == "solid" || word == "endsolid" || !inSolid) {
      inSolid = word == "solid";
      const std::string_view name = in.restOfLine();
      if (inSolid) solids[corners.size()] = name;
    } else if (word == "vertex") {
      corners.push_back(in.point(3));
      if (norm(corners.back()) > 1e30) in.fail("a coordinate is beyond 1e30. Export the file again");
    } else if (word == "endloop" && corners.size() % 3 != 0) {
      in.fail("a facet does not have three vertices. Export the file again");
    }
  }
  return corners;
}

}  // namespace

bool isBinaryStl(std::string_view bytes) {
  if (bytes.size() < headerBytes + 4 + triangleBytes) return false;
  const std::size_t count = Scanner(bytes.substr(headerBytes)).binary<std::uint32_t>(std::endian::little);
  const std::size_t length = headerBytes + 4 + count * triangleBytes;
  // Some programs pad the file. A count whose highest byte is 0 cannot be text.
  return count > 0 && count < 1U << 24U && length <= bytes.size() && bytes.size() - length <= 512;
}

RawMesh readStl(std::string_view content) {
  std::map<std::size_t, std::string> solids;
  const std::vector<Point> corners =
      isBinaryStl(content) ? binaryCorners(content) : textCorners(content, solids);
  // Copies of one vertex may differ by round-off, as 0 does from 1e-17.
  const double grain = std::max(1e-9 * bounds(corners).diagonal(), 1e-200);
  RawMesh raw;
  std::map<Point, int> nodeAt;
  for (std::size_t first = 0; first + 2 < corners.size(); first += 3) {
    std::array<int, 3> nodes{};
    for (int k = 0; k < 3; ++k) {
      Point place = corners[first + k];
      for (double& coordinate : place) coordinate = std::round(coordinate / grain);
      const auto [at, isNew] = nodeAt.emplace(place, raw.nodes.size());
      if (isNew) raw.nodes.push_back(corners[first + k]);
      nodes[k] = at->second;
    }
    if (nodes[0] == nodes[1] || nodes[1] == nodes[2] || nodes[2] == nodes[0]) continue;
    const int element = raw.add(ElementKind::Triangle, nodes);
    if (const auto next = solids.upper_bound(first); solids.size() > 1 && next != solids.begin())
      raw.addToGroup(element, static_cast<std::int64_t>(std::prev(next)->first), std::prev(next)->second);
  }
  return raw;
}

}  // namespace savflow
