#include "solver/shapes/solid_file.hpp"

#include <map>
#include <mutex>
#include <system_error>

#include "solver/formats/cad_units.hpp"
#include "solver/formats/closed_surface.hpp"
#include "solver/shapes/mesher.hpp"

namespace savflow {
namespace {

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

std::string faceName(std::size_t index) {
  return "face" + std::to_string(index + 1);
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
