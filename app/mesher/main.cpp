// savflow-mesher: does one job with Gmsh for the savflow process that started it (see
// solver/shapes/mesher.hpp).
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>

#include "app/mesher/cad.hpp"
#include "app/mesher/narrow_faces.hpp"
#include "app/mesher/sizing.hpp"
#include "solver/base/encoding.hpp"
#include "solver/base/files.hpp"
#include "solver/mesh/limits.hpp"

namespace savflow::mesher {
namespace {

namespace model = gmsh::model;
using gmsh::option::setNumber;

void announce(const char* stage) {
  std::printf("%s%s\n", mesherStagePrefix.data(), stage);
  std::fflush(stdout);
}

std::string meshAsFile() {
  setNumber("Mesh.Binary", 1);
  setNumber("Mesh.MshFileVersion", 4.1);
  gmsh::write("mesh.msh");
  return readFileBytes("mesh.msh", maxMeshFileBytes);
}

// Gmsh logs some failures and goes on, leaving a part without cells.
void checkMeshed(int dimension, int tag) {
  std::vector<int> types;
  model::mesh::getElementTypes(types, dimension, tag);
  if (!types.empty()) return;
  std::string error;
  gmsh::logger::getLastError(error);
  throw std::runtime_error(error.empty() ? "a part has no cells" : error);
}

MesherAnswer meshDrawing(const MesherJob& job) {
  Fluid fluid = buildFluid(job);
  // Gmsh recovers from many faults while meshing, and one thrown inside its OpenMP loops would abort.
  setNumber("General.AbortOnError", 0);
  setNumber("Mesh.MeshSizeFromPoints", 0);
  setNumber("Mesh.MeshSizeExtendFromBoundary", 0);
  setNumber("Mesh.LcIntegrationPrecision", 1e-4);
  setNumber("Mesh.MinimumCurvePoints", 3);
  setNumber("Mesh.Algorithm", 6);  // Frontal-Delaunay
  setNumber("Mesh.Smoothing", 3);
  setNumber("Mesh.OptimizeThreshold", 0.5);
  const SizeField size(job, fluid);
  if (fluid.hasStl) {  // Gmsh cannot mesh such a surface twice.
    gmsh::clear();
    fluid = buildFluid(job);
  } else {
    joinNarrowFaces(fluid);
  }
  model::mesh::setSizeCallback([&](int, int, double x, double y, double z) { return size({x, y, z}); });
  model::mesh::generate(2);
  if (fluid.dimension == 3) {
    announce("Filling the volume");
    model::mesh::generate(3);
  }
  for (const int part : fluid.parts) checkMeshed(fluid.dimension, part);
  announce("Curving the cells");
  model::mesh::setOrder(2);

  std::map<int, std::vector<int>> groups;
  for (const BoundaryPiece& piece : fluid.boundary) groups[piece.name + 1].push_back(piece.tag);
  for (const auto& [number, tags] : groups) model::addPhysicalGroup(fluid.dimension - 1, tags, number);
  model::addPhysicalGroup(fluid.dimension, fluid.parts, 1);
  return {.msh = meshAsFile(), .names = fluid.names, .warnings = fluid.warnings};
}

// The user has agreed to this. A clean script runs in its own place, where the files that it includes lie.
MesherAnswer runScript(std::filesystem::path script) {
  const std::string bytes = readFileBytes(script, maxMeshFileBytes);
  std::string text = bytes;
  std::erase(text, '\r');
  if (script.extension() != ".geo" || decodeText(bytes) != text)
    replaceFile(script = "script.geo", decodeText(bytes), false);
  gmsh::open(script);
  const int dimension = model::getDimension();
  if (dimension < 2) throw InputError("The script makes no surface and no volume.");
  std::vector<int> types;
  model::mesh::getElementTypes(types, dimension);
  if (types.empty()) model::mesh::generate(dimension);
  model::mesh::setOrder(2);
  Entities groups;
  model::getPhysicalGroups(groups, dimension);
  setNumber("Mesh.SaveAll", groups.empty() ? 1 : 0);
  return {.msh = meshAsFile()};
}

MesherAnswer answer(const MesherJob& job) {
  using Task = MesherJob::Task;
  std::string failure;
  try {
    gmsh::initialize(0, nullptr, false);
    setNumber("General.Terminal", 0);
    setNumber("General.NumThreads", 1);
    if (job.task == Task::DescribeSolid) return {.solid = describeCad(job.domain)};
    return job.task == Task::RunScript ? runScript(job.domain.file) : meshDrawing(job);
  } catch (const InputError& error) {
    return {error.what(), error.key()};
  } catch (const std::string& error) {
    failure = error;
  } catch (const std::exception& error) {
    failure = error.what();
  } catch (...) {
    gmsh::logger::getLastError(failure);
  }
  if (job.task == Task::DescribeSolid)
    return {"The solid cannot be read (" + failure + "). Export it again."};
  if (job.task == Task::RunScript) return {"The script failed (" + failure + "). Mend it in Gmsh."};
  return {"The geometry cannot be meshed (" + failure +
              "). Try smaller cells, move apart shapes that barely touch, and keep STL bodies clear of all "
              "others.",
          "geometry"};
}

}  // namespace
}  // namespace savflow::mesher

int main(int count, char** arguments) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (count != 2 || arguments[1] != std::to_string(getppid())) {
    std::fputs("savflow-mesher is started by savflow and savflow-cli. It has no use by itself.\n", stderr);
    return 2;
  }
  const rlimit noCoreDump{0, 0};
  setrlimit(RLIMIT_CORE, &noCoreDump);
  savflow::sendAnswer(savflow::mesher::answer(savflow::receiveJob()));
  std::_Exit(0);  // Taking Gmsh's model apart would only keep the parent waiting.
}
