#include "solver/mesh/solid_file.hpp"

#include <mutex>

#include "solver/base/text.hpp"
#include "solver/mesh/formats/readers.hpp"
#include "solver/mesh/formats/scanner.hpp"
#include "solver/mesh/mesher.hpp"
#include "solver/mesh/patches.hpp"

namespace savflow {
namespace {

// The unit of length that the geometry's context names. An inch is defined by another unit, so it comes
// first.
std::string stepUnit(std::string_view text) {
  constexpr std::array<std::array<std::string_view, 2>, 8> spellings{{{"'inch'", "in"},
                                                                      {"'foot'", "ft"},
                                                                      {".milli.", "mm"},
                                                                      {"'millimet", "mm"},
                                                                      {".centi.", "cm"},
                                                                      {".micro.", "µm"},
                                                                      {".kilo.", "km"},
                                                                      {".metre.", "m"}}};
  std::string units;
  for (std::size_t at = 0;
       (at = text.find("LENGTH_UNIT", at)) != std::string_view::npos && units.size() < 4096;) {
    const std::size_t start = text.rfind(';', at) + 1;
    at = text.find(';', at);
    units += lowerCase(text.substr(start, at - start));
  }
  for (const auto& [spelling, unit] : spellings)
    if (units.find(spelling) != std::string::npos) return std::string(unit);
  return {};
}

// The 14th parameter of the global section. Strings there are counted: "5Ha,b,c".
std::string igesUnit(std::string_view text) {
  std::string global;
  for (Scanner in(text.substr(0, 1 << 16)); in.skipPast("\n");) {
    const std::string_view line = in.ahead(80);
    if (line.size() == 80 && line[72] == 'G') global += line.substr(0, 72);
  }
  std::size_t at = 0;
  for (int parameter = 1; parameter < 14 && at < global.size(); ++parameter) {
    const std::size_t mark = global.find_first_not_of(" 0123456789", at);
    if (mark == std::string::npos) return {};
    const auto length = toInteger(trimmed(std::string_view(global).substr(at, mark - at)));
    at =
        std::min(global.find(',', global[mark] == 'H' && length ? mark + 1 + *length : mark), global.size()) +
        1;
  }
  if (at >= global.size()) return {};
  const std::map<std::int64_t, std::string> units{{1, "in"}, {2, "mm"}, {4, "ft"}, {6, "m"},
                                                  {7, "km"}, {9, "µm"}, {10, "cm"}};
  const auto unit = units.find(
      toInteger(trimmed(std::string_view(global).substr(at, global.find(',', at) - at))).value_or(1));
  return unit == units.end() ? "" : unit->second;
}

Point triangleNormal(const RawMesh& raw, const RawElement& triangle) {
  const Point& origin = raw.nodes[triangle.corner[0]];
  return 0.5 * cross(raw.nodes[triangle.corner[1]] - origin, raw.nodes[triangle.corner[2]] - origin);
}

double enclosedVolume(const RawMesh& raw) {
  double volume = 0;
  for (const RawElement& triangle : raw.elements)
    volume += dot(triangleNormal(raw, triangle), raw.nodes[triangle.corner[0]] - raw.nodes[0]) / 3;
  return volume;
}

// For each triangle, its neighbour across each edge.
std::vector<std::array<int, 3>> neighbours(const RawMesh& raw) {
  SimplexTable edges;
  std::vector<int> firstUse;  // 3 * triangle + edge
  std::vector<std::array<int, 3>> across(raw.elements.size(), {-1, -1, -1});
  const auto refuse = [&](int use, const std::string& fault) {
    throw InputError(
        "The surface " + fault + " at " + pointText(raw.nodes[raw.elements[use / 3].corner[use % 3]], 3) +
        ", so it bounds no solid. Make it watertight (for example with MeshLab or admesh), or export STEP.");
  };
  for (int use = 0; use < 3 * std::ssize(across); ++use) {
    const auto& corner = raw.elements[use / 3].corner;
    const auto [edge, isNew] = edges.insert(SimplexTable::key(corner[use % 3], corner[(use + 1) % 3]));
    if (isNew) {
      firstUse.push_back(use);
      continue;
    }
    int& back = across[firstUse[edge] / 3][firstUse[edge] % 3];
    if (back >= 0) refuse(use, "has an edge with more than two triangles");
    back = use / 3;
    across[use / 3][use % 3] = firstUse[edge] / 3;
  }
  for (const int use : firstUse)
    if (across[use / 3][use % 3] < 0) refuse(use, "has a hole");
  return across;
}

// Two triangles agree if they run along their common edge in opposite directions.
void orient(RawMesh& raw) {
  const auto across = neighbours(raw);
  const auto flip = [](RawElement& triangle) { std::swap(triangle.corner[1], triangle.corner[2]); };
  std::vector<bool> seen(across.size());
  for (std::size_t seed = 0; seed < across.size(); ++seed)
    for (std::vector<std::size_t> open(seen[seed] ? 0 : 1, seed); !open.empty();) {
      const std::size_t triangle = open.back();
      open.pop_back();
      seen[triangle] = true;
      for (const int other : across[triangle]) {
        if (seen[other]) continue;
        const auto &a = raw.elements[triangle].corner, &b = raw.elements[other].corner;
        bool disagree = false;
        for (int k = 0; k < 9; ++k)
          disagree = disagree || (a[k / 3] == b[k % 3] && a[(k / 3 + 1) % 3] == b[(k + 1) % 3]);
        if (disagree) flip(raw.elements[other]);
        seen[other] = true;
        open.push_back(other);
      }
    }
  if (enclosedVolume(raw) < 0) std::ranges::for_each(raw.elements, flip);
}

SolidInfo describeSurface(const ClosedSurface& surface) {
  const RawMesh& raw = surface.triangles;
  SolidInfo info{bounds(raw.nodes), enclosedVolume(raw)};
  for (const std::vector<int>& face : surface.faces) {
    double& area = info.faceAreas.emplace_back();
    for (const int triangle : face) area += norm(triangleNormal(raw, raw.elements[triangle]));
  }
  return info;
}

SolidInfo describe(const std::filesystem::path& path, const Progress& progress) {
  const InputFile file = readInputFile(path);
  if (kindOf(file.format) != FileKind::Solid)
    throw InputError("This " + formatName(file.format) +
                     " file is not a solid. Give a STEP, BREP, IGES or STL file.");
  if (file.format == FileFormat::Stl) return describeSurface(readClosedSurface(file.content));
  if (file.format == FileFormat::Step && file.content.find("END-ISO-10303-21") == std::string::npos)
    throw InputError("The STEP file ends too early. It was cut off: copy or export it again.");
  MesherJob job{MesherJob::Task::DescribeSolid};
  job.domain = {.kind = ShapeKind::File, .file = path};
  SolidInfo info = runMesher(job, progress).solid;
  info.unit = declaredUnit(file);
  return info;
}

}  // namespace

std::string declaredUnit(const InputFile& file) {
  return file.format == FileFormat::Step   ? stepUnit(file.content)
         : file.format == FileFormat::Iges ? igesUnit(file.content)
                                           : "";
}

std::string faceName(std::size_t index) {
  return "face" + std::to_string(index + 1);
}

ClosedSurface readClosedSurface(std::string_view stl) {
  RawMesh raw = readStl(stl);
  orient(raw);
  if (!(enclosedVolume(raw) > 0)) throw InputError("The surface encloses no volume. Export a solid.");
  std::vector<SimplexTable::Key> keys;
  keys.reserve(raw.elements.size());
  for (const RawElement& triangle : raw.elements) keys.push_back(SimplexTable::key(triangle.corners()));
  auto faces =
      smoothPieces(keys, [&](int triangle, int, int) { return triangleNormal(raw, raw.elements[triangle]); });
  return {std::move(raw), std::move(faces)};
}

SolidInfo describeSolid(const std::filesystem::path& file, const Progress& progress) {
  using Version = std::pair<std::filesystem::file_time_type, std::uintmax_t>;
  static std::mutex mutex;
  static std::map<std::filesystem::path, std::pair<Version, SolidInfo>> known;
  std::error_code missing;  // describe() reports it.
  const Version version{std::filesystem::last_write_time(file, missing),
                        std::filesystem::file_size(file, missing)};
  {
    const std::scoped_lock lock(mutex);
    if (const auto found = known.find(file); found != known.end() && found->second.first == version)
      return found->second.second;
  }
  SolidInfo info = namingFile(file, [&] { return describe(file, progress); });
  const std::scoped_lock lock(mutex);
  known[file] = {version, info};
  return info;
}

}  // namespace savflow
