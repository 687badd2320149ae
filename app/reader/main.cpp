// savflow-reader: reads one file with a library, for the savflow process that started it (see
// solver/shapes/mesher.hpp).
#include <seccomp.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>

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
  if (input.format != FileFormat::OpenFoam && !refers) return bytes;
  std::error_code unreadable;
  for (const fs::directory_entry& entry : fs::directory_iterator(
           refers ? file.parent_path() : openFoamCase(file).value() / "constant/polyMesh", unreadable))
    if (const std::string suffix = entry.path().extension();
        entry.is_regular_file(unreadable) &&
        (!refers || suffix == ".vtu" || suffix.starts_with(".h") || suffix == ".bin"))
      bytes += entry.file_size(unreadable) * (suffix == ".gz" ? 5 : 1);
  return bytes;
}

// Whatever a file tells a library to do, it can start no program and open no connection, and soon ends.
// False if the system cannot hold it to that.
bool confine(std::size_t bytes) {
  alarm(readingSeconds(bytes, false));
#ifndef __SANITIZE_ADDRESS__
  const rlim_t most = (rlim_t{2} << 30) + 200 * bytes;
  const rlimit memory{most, most};
  setrlimit(RLIMIT_DATA, &memory);
#endif
  setenv("HDF5_PLUGIN_PRELOAD", "::", 1);
  setenv("HDF5_USE_FILE_LOCKING", "FALSE", 1);
  scmp_filter_ctx filter = seccomp_init(SCMP_ACT_ALLOW);
  for (const int call : {SCMP_SYS(execve), SCMP_SYS(execveat), SCMP_SYS(socket), SCMP_SYS(connect)})
    seccomp_rule_add(filter, SCMP_ACT_ERRNO(EPERM), call, 0);
  const bool loaded = seccomp_load(filter) == 0;
  seccomp_release(filter);
  return loaded;
}

MesherAnswer answer(const MesherJob& job) {
  const fs::path& file = job.domain.file;
  const InputFile input = readInputFile(file);
  const bool confined = confine(bytesToRead(file, input));
  const char* const unconfined =
      "This system has no seccomp filters, so the file was read without them. Open only files that you "
      "trust.";
  if (job.task == MesherJob::Task::ReadMesh) {
    RawMesh raw = input.format == FileFormat::Xdmf   ? readXdmf(file, input)
                  : input.format == FileFormat::Cgns ? readCgns(input)
                  : input.format == FileFormat::Med  ? readMed(input)
                                                     : readWithVtk(file, input);
    if (!confined) raw.warnings.emplace_back(unconfined);
    return {.raw = std::move(raw)};
  }
  Sketch sketch = input.format == FileFormat::Dxf   ? readDxf(input.content)
                  : input.format == FileFormat::Svg ? readSvg(input.content)
                                                    : Sketch();
  if (!confined) sketch.warnings.emplace_back(unconfined);
  for (const Curve& curve : job.curves) sketch.add(curve);
  closeGaps(sketch);
  return {.drawing = findRegions(std::move(sketch))};
}

}  // namespace
}  // namespace savflow::reader

int main(int count, char** arguments) {
  return savflow::serveJob(count, arguments, savflow::reader::answer);
}
