#include <nettle/base64.h>

#include <algorithm>
#include <numeric>

#include "solver/base/files.hpp"
#include "solver/base/text.hpp"
#include "solver/case/case_file.hpp"
#include "solver/output/binary.hpp"
#include "solver/output/vtu.hpp"
#include "solver/output/xml.hpp"
#include "solver/run/fields.hpp"

namespace savflow {
namespace {

constexpr std::uint8_t quadraticTriangle = 22, quadraticTetrahedron = 24;

std::string opening(std::string_view type) {
  return std::string(xmlPreamble) + "<VTKFile type=" + inQuotes(type) +
         " version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">\n";
}

std::string attributes(std::string_view type, std::string_view name, std::size_t components) {
  return "type=" + inQuotes(type) + " Name=" + inQuotes(name) +
         (components > 1 ? " NumberOfComponents=" + inQuotes(std::to_string(components)) : "");
}

/// Inline base64 of the byte count and the bytes, which keeps the file well-formed XML.
template <class List>
void appendArray(std::string& text, std::string_view type, std::string_view name, const List& items) {
  const std::size_t itemSize = sizeof(items[0]);
  const std::string_view bytes(reinterpret_cast<const char*>(items.data()), items.size() * itemSize);
  ByteWriter block;
  block.list(bytes);
  text += "<DataArray " + attributes(type, name, itemSize / sizeof(double)) +
          " NumberOfTuples=" + inQuotes(std::to_string(items.size())) + " format=\"binary\">";
  const std::size_t start = text.size();
  text.resize(start + BASE64_ENCODE_RAW_LENGTH(block.bytes.size()));
  base64_encode_raw(&text[start], block.bytes.size(),
                    reinterpret_cast<const std::uint8_t*>(block.bytes.data()));
  text += "</DataArray>\n";
}

/// What VTK's own arrays do not say about a snapshot.
std::string description(const Snapshot& snapshot) {
  ByteWriter out;
  out.number<std::int64_t>(snapshot.step);
  out.number<std::int32_t>(snapshot.mesh->dimension);
  out.number<std::int32_t>(snapshot.mesh->vertexCount);
  out.number<std::int32_t>(snapshot.mesh->nodeCount());
  out.number<std::int32_t>(snapshot.mesh->cellCount());
  out.patches(snapshot.mesh->patches);
  out.texts(snapshot.mesh->warnings);
  out.list(caseText(*snapshot.setup));
  return std::move(out.bytes);
}

/// The cells of a piece, renumbered over the nodes that they use.
struct PieceCells {
  PieceCells(const Mesh& mesh, std::span<const int> cells) {
    for (const int cell : cells)
      connectivity.insert(connectivity.end(), mesh.cell(cell).begin(), mesh.cell(cell).end());
    std::vector<int> local(mesh.nodes.size(), -1);
    for (const int node : connectivity) local[node] = 0;
    for (int node = 0; node < mesh.nodeCount(); ++node) {
      if (local[node] < 0) continue;
      local[node] = static_cast<int>(nodes.size());
      nodes.push_back(node);
    }
    for (int& node : connectivity) node = local[node];
  }

  template <class Value>
  std::vector<Value> pick(const std::vector<Value>& nodal) const {
    std::vector<Value> picked(nodes.size());
    std::transform(nodes.begin(), nodes.end(), picked.begin(), [&](int node) { return nodal[node]; });
    return picked;
  }

  std::vector<int> nodes;  ///< Their numbers in the whole mesh
  std::vector<int> connectivity;
};

std::string gridText(const Snapshot& snapshot, std::span<const int> cells, bool isFirst, bool isPiece) {
  const Mesh& mesh = *snapshot.mesh;
  const PieceCells part(mesh, cells);
  const std::size_t cellCount = cells.size();

  std::string text = opening("UnstructuredGrid") + "<UnstructuredGrid>\n<FieldData>\n";
  text.reserve(130 * part.nodes.size() + 70 * cellCount);
  appendArray(text, "Float64", "TimeValue", std::array{snapshot.time});
  if (isFirst) appendArray(text, "UInt8", "savflow", description(snapshot));
  text += "</FieldData>\n<Piece NumberOfPoints=" + inQuotes(std::to_string(part.nodes.size())) +
          " NumberOfCells=" + inQuotes(std::to_string(cellCount)) +
          ">\n<PointData Vectors=\"velocity\" Scalars=\"pressure\">\n";
  appendArray(text, "Float64", "velocity", part.pick(snapshot.velocity));
  appendArray(text, "Float64", "pressure", part.pick(snapshot.pressure));
  appendArray(text, "Float64", "divergence", part.pick(snapshot.divergence));
  if (mesh.dimension == 2)
    appendArray(text, "Float64", "vorticity", part.pick(nodalValues(snapshot, Quantity::Vorticity)));
  else
    appendArray(text, "Float64", "vorticity", part.pick(nodalVorticity(snapshot)));
  if (isPiece) appendArray(text, "Int32", "node", part.nodes);
  text += "</PointData>\n<CellData>\n";
  if (isPiece) appendArray(text, "Int32", "cell", cells);
  text += "</CellData>\n<Points>\n";
  appendArray(text, "Float64", "Points", part.pick(mesh.nodes));
  text += "</Points>\n<Cells>\n";
  appendArray(text, "Int32", "connectivity", part.connectivity);
  std::vector<int> offsets(cellCount, mesh.nodesPerCell());
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  appendArray(text, "Int32", "offsets", offsets);
  appendArray(text, "UInt8", "types",
              std::vector(cellCount, mesh.dimension == 2 ? quadraticTriangle : quadraticTetrahedron));
  text += "</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
  return text;
}

}  // namespace

std::string vtuText(const Snapshot& snapshot) {
  std::vector<int> cells(snapshot.mesh->cellCount());
  std::iota(cells.begin(), cells.end(), 0);
  return gridText(snapshot, cells, true, false);
}

std::string vtuPieceText(const Snapshot& snapshot, std::span<const int> cells, bool isFirst) {
  return gridText(snapshot, cells, isFirst, true);
}

void writeVtu(const Snapshot& snapshot, const std::filesystem::path& file) {
  replaceFile(file, vtuText(snapshot));
}

std::string pvtuText(int dimension, const std::vector<std::string>& pieceNames) {
  const auto array = [](std::string_view type, std::string_view name, std::size_t components) {
    return "<PDataArray " + attributes(type, name, components) + "/>\n";
  };
  std::string text = opening("PUnstructuredGrid") +
                     "<PUnstructuredGrid GhostLevel=\"0\">\n"
                     "<PPointData Vectors=\"velocity\" Scalars=\"pressure\">\n" +
                     array("Float64", "velocity", 3) + array("Float64", "pressure", 1) +
                     array("Float64", "divergence", 1) +
                     array("Float64", "vorticity", dimension == 2 ? 1 : 3) + array("Int32", "node", 1) +
                     "</PPointData>\n<PCellData>\n" + array("Int32", "cell", 1) +
                     "</PCellData>\n<PPoints>\n" + array("Float64", "Points", 3) + "</PPoints>\n";
  for (const std::string& name : pieceNames) text += "<Piece Source=" + inQuotes(name) + "/>\n";
  return text + "</PUnstructuredGrid>\n</VTKFile>\n";
}

}  // namespace savflow
