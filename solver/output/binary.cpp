#include "solver/output/binary.hpp"

#include <algorithm>

namespace savflow {
namespace {

constexpr std::string_view alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

}  // namespace

void checkIndices(const Mesh& mesh) {
  const auto require = [](bool holds) {
    if (!holds) throw damagedFile();
  };
  require(mesh.dimension == 2 || mesh.dimension == 3);
  require(!mesh.cells.empty() && mesh.cells.size() % mesh.nodesPerCell() == 0);
  require(mesh.vertexCount > 0 && mesh.vertexCount <= mesh.nodeCount());
  for (std::size_t at = 0; at < mesh.cells.size(); ++at) {
    const bool isVertex = static_cast<int>(at % mesh.nodesPerCell()) <= mesh.dimension;
    require(mesh.cells[at] >= 0 && mesh.cells[at] < (isVertex ? mesh.vertexCount : mesh.nodeCount()));
  }
  for (const Point& node : mesh.nodes) require(std::isfinite(dot(node, node)));
  for (const Patch& patch : mesh.patches)
    for (const Facet& facet : patch.facets)
      require(facet.cell >= 0 && facet.cell < mesh.cellCount() && facet.side >= 0 &&
              facet.side <= mesh.dimension);
}

void appendBase64(std::string& text, std::string_view bytes) {
  std::size_t out = text.size();
  text.resize(out + (bytes.size() + 2) / 3 * 4, '=');
  for (std::size_t at = 0; at < bytes.size(); at += 3) {
    const std::size_t taken = std::min<std::size_t>(3, bytes.size() - at);
    unsigned group = 0;
    for (std::size_t i = 0; i < taken; ++i)
      group |= static_cast<unsigned char>(bytes[at + i]) << (16 - 8 * i);
    for (std::size_t i = 0; i <= taken; ++i) text[out++] = alphabet[group >> (18 - 6 * i) & 63];
  }
}

std::string fromBase64(std::string_view text) {
  std::array<int, 256> digits{};
  digits.fill(-1);
  for (int digit = 0; digit < 64; ++digit) digits[static_cast<unsigned char>(alphabet[digit])] = digit;
  std::string bytes;
  bytes.reserve(text.size() / 4 * 3);
  unsigned group = 0;
  int bits = 0;
  for (const char c : text) {
    const int digit = digits[static_cast<unsigned char>(c)];
    if (digit < 0) continue;
    group = group << 6 | digit;
    bits += 6;
    if (bits < 8) continue;
    bits -= 8;
    bytes += static_cast<char>(group >> bits);
  }
  return bytes;
}

}  // namespace savflow
