// savflow-reader: reads one file with a library, for the savflow process that started it (see
// solver/shapes/mesher.hpp).
#include <unistd.h>

#include "app/reader/confinement.hpp"
#include "app/reader/drawing/sketch.hpp"
#include "app/reader/readers.hpp"
#include "solver/mesh/limits.hpp"
#include "solver/shapes/mesher.hpp"

namespace savflow::reader {
namespace {

namespace fs = std::filesystem;

// With what it may refer to: the mesh of a case, or the data and the pieces beside it.
std::size_t bytesToRead(const fs::path& file, const InputFile& input) {
  std::size_t bytes = input.content.size();
  const bool refers =
      input.format == FileFormat::Xdmf || (input.format == FileFormat::VtkXml && bytes < 1 << 20);
  std::error_code unreadable;
  if (input.format == FileFormat::OpenFoam)
    for (const fs::path& part : openFoamFiles(file))
      bytes += fs::file_size(part) * (part.extension() == ".gz" ? 5 : 1);
  if (input.format == FileFormat::Svg) return 10 * bytes;  // It is drawn several times.
  if (!refers) return bytes;
  for (const fs::directory_entry& entry : fs::directory_iterator(file.parent_path(), unreadable))
    if (const std::string suffix = entry.path().extension();
        entry.is_regular_file(unreadable) &&
        (suffix == ".vtu" || suffix.starts_with(".h") || suffix == ".bin"))
      bytes += entry.file_size(unreadable);
  return bytes;
}

MesherAnswer answer(const MesherJob& job) {
  const fs::path& file = job.domain.file;
  const InputFile input = readInputFile(file);
  const bool confined = confine(bytesToRead(file, input));
  const char* const unconfined =
      "This system has no seccomp filters, so the file was read without them. Open only files that you "
      "trust.";
  if (job.task == MesherJob::Task::ReadMesh) {
    RawMesh raw = input.format == FileFormat::Xdmf       ? readXdmf(file, input)
                  : input.format == FileFormat::Exodus   ? readExodus(input)
                  : input.format == FileFormat::OpenFoam ? readOpenFoam(file)
                  : input.format == FileFormat::Cgns     ? readCgns(input)
                  : input.format == FileFormat::Med      ? readMed(input)
                                                         : readWithVtk(file, input);
    if (!confined) raw.warnings.emplace_back(unconfined);
    return {.raw = std::move(raw)};
  }
  Sketch sketch = input.format == FileFormat::Dxf   ? readDxf(input.content)
                  : input.format == FileFormat::Svg ? readSvg(input.content)
                                                    : Sketch();
  if (!confined) sketch.warnings.emplace_back(unconfined);
  for (const Curve& curve : job.curves) sketch.add(curve);
  // A small file may stand for very many curves, which take as long as a file that lists their points.
  std::size_t points = 0;
  for (const Curve& curve : sketch.curves) points += curve.points.size();
  alarm(readingSeconds(std::max(input.content.size(), points * sizeof(Point)), false));
  closeGaps(sketch);
  return {.drawing = findRegions(std::move(sketch))};
}

}  // namespace
}  // namespace savflow::reader

int main(int count, char** arguments) {
  return savflow::serveJob(count, arguments, savflow::reader::answer);
}
