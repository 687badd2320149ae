#include <charconv>
#include <limits>
#include <numeric>

#include "solver/case/case_file.hpp"
#include "solver/case/text_file.hpp"
#include "solver/output/binary.hpp"
#include "solver/output/vtu.hpp"

// Reads only what vtu_writer.cpp writes, so a search for each attribute stands in for an XML parser.
namespace savflow {
namespace {

namespace fs = std::filesystem;
constexpr std::size_t npos = std::string_view::npos;

void requireOwn(std::string_view text) {
  if (!text.starts_with(xmlPreamble)) throw InputError("The file was not written by savflow.");
}

/// The values of every attribute of this name, in order.
std::vector<std::string_view> attributeValues(std::string_view text, const std::string& name) {
  const std::string start = " " + name + "=\"";
  std::vector<std::string_view> values;
  for (std::size_t at = text.find(start); at != npos; at = text.find(start)) {
    text.remove_prefix(at + start.size());
    values.push_back(text.substr(0, text.find('"')));
  }
  return values;
}

/// Only its name counts, so that a file cannot lead out of its folder.
fs::path beside(const fs::path& folder, std::string_view name) {
  return folder / fs::path(name).filename();
}

template <class List>
List readArray(std::string_view text, const std::string& name) {
  const std::size_t start = text.find('>', text.find(" Name=\"" + name + '"'));
  const std::size_t end = text.find('<', start);
  if (end == npos) throw damagedFile();
  const std::string block = fromBase64(text.substr(start, end - start));
  const std::size_t size = ByteReader(block).count(1);
  List items;
  items.resize(size / sizeof(items[0]));
  if (!items.empty())
    std::memcpy(items.data(), block.data() + sizeof(std::uint64_t), items.size() * sizeof(items[0]));
  return items;
}

template <class Value>
void scatter(std::string_view text, const std::string& name, const std::vector<int>& nodes,
             std::vector<Value>& whole) {
  const auto values = readArray<std::vector<Value>>(text, name);
  if (values.size() != nodes.size()) throw damagedFile();
  for (std::size_t i = 0; i < nodes.size(); ++i) whole[nodes[i]] = values[i];
}

std::vector<int> numbersInWhole(std::string_view text, const std::string& name, std::size_t count,
                                bool isPiece) {
  std::vector<int> numbers = isPiece ? readArray<std::vector<int>>(text, name) : std::vector<int>(count);
  if (!isPiece) std::iota(numbers.begin(), numbers.end(), 0);
  for (const int number : numbers)
    if (static_cast<std::size_t>(number) >= count) throw damagedFile();
  return numbers;
}

std::string readWhole(const fs::path& file) {
  return readFileBytes(file, std::numeric_limits<std::size_t>::max());
}

}  // namespace

Snapshot parseVtu(const std::vector<std::string>& pieces) {
  if (pieces.empty()) throw damagedFile();
  requireOwn(pieces.front());
  Snapshot snapshot;
  auto mesh = std::make_shared<Mesh>();
  const auto time = readArray<std::vector<double>>(pieces.front(), "TimeValue");
  const auto description = readArray<std::string>(pieces.front(), "savflow");
  ByteReader in(description);
  snapshot.step = in.number<std::int64_t>();
  mesh->dimension = in.number<std::int32_t>();
  mesh->vertexCount = in.number<std::int32_t>();
  const auto nodeCount = static_cast<std::size_t>(in.number<std::uint32_t>());
  const auto cellCount = static_cast<std::size_t>(in.number<std::uint32_t>());
  in.patches(mesh->patches);
  in.texts(mesh->warnings);
  snapshot.setup = std::make_shared<const Case>(parseCase(in.text()));

  std::size_t totalSize = 0;
  for (const std::string& text : pieces) totalSize += text.size();
  if (time.size() != 1 || nodeCount > totalSize / sizeof(Point) || cellCount > totalSize / sizeof(Point))
    throw damagedFile();
  snapshot.time = time.front();
  mesh->nodes.resize(nodeCount);
  const std::size_t perCell = mesh->nodesPerCell();
  mesh->cells.resize(cellCount * perCell, -1);
  snapshot.velocity.resize(nodeCount);
  snapshot.pressure.resize(nodeCount);
  snapshot.divergence.resize(nodeCount);

  for (const std::string& text : pieces) {
    const std::vector<int> nodes = numbersInWhole(text, "node", nodeCount, pieces.size() > 1);
    const std::vector<int> cells = numbersInWhole(text, "cell", cellCount, pieces.size() > 1);
    scatter(text, "Points", nodes, mesh->nodes);
    scatter(text, "velocity", nodes, snapshot.velocity);
    scatter(text, "pressure", nodes, snapshot.pressure);
    scatter(text, "divergence", nodes, snapshot.divergence);
    const auto connectivity = readArray<std::vector<int>>(text, "connectivity");
    if (connectivity.size() != cells.size() * perCell) throw damagedFile();
    for (std::size_t at = 0; at < connectivity.size(); ++at) {
      if (static_cast<std::size_t>(connectivity[at]) >= nodes.size()) throw damagedFile();
      mesh->cells[cells[at / perCell] * perCell + at % perCell] = nodes[connectivity[at]];
    }
  }
  checkIndices(*mesh);
  snapshot.mesh = std::move(mesh);
  return snapshot;
}

std::shared_ptr<const Snapshot> readFrame(const fs::path& file, const Snapshot* like) {
  std::vector<std::string> pieces(1);
  pieces.front() = readWhole(file);
  try {
    if (file.extension() == ".pvtu") {
      const std::string index = std::move(pieces.front());
      pieces.clear();
      requireOwn(index);
      for (const std::string_view name : attributeValues(index, "Source"))
        pieces.push_back(readWhole(beside(file.parent_path(), name)));
    }
    auto snapshot = std::make_shared<Snapshot>(parseVtu(pieces));
    if (like && *like->mesh == *snapshot->mesh) snapshot->mesh = like->mesh;
    if (like && *like->setup == *snapshot->setup) snapshot->setup = like->setup;
    return snapshot;
  } catch (const InputError& error) {
    throw InputError(file.string() + ": " + error.what());
  }
}

std::vector<PvdEntry> parsePvd(std::string_view text, const fs::path& folder) {
  requireOwn(text);
  const std::vector<std::string_view> times = attributeValues(text, "timestep");
  const std::vector<std::string_view> names = attributeValues(text, "file");
  if (times.size() != names.size()) throw damagedFile();
  std::vector<PvdEntry> frames(times.size());
  for (std::size_t i = 0; i < frames.size(); ++i) {
    frames[i].file = beside(folder, names[i]);
    const char* const end = times[i].data() + times[i].size();
    if (std::from_chars(times[i].data(), end, frames[i].time).ptr != end) throw damagedFile();
  }
  return frames;
}

}  // namespace savflow
