#include "solver/linalg/petsc.hpp"

#include "solver/base/errors.hpp"

#include <dlfcn.h>
#include <filesystem>

namespace savflow {

namespace {

std::filesystem::path petscModule() {
  std::error_code unknown;
  const std::filesystem::path here = std::filesystem::read_symlink("/proc/self/exe", unknown).parent_path();
  for (const std::filesystem::path& folder :
       {here / "../lib/savflow", std::filesystem::path(SAVFLOW_MODULE_DIR)})
    if (std::filesystem::path file = folder / "savflow-petsc.so"; std::filesystem::exists(file, unknown))
      return file;
  return {};
}

}  // namespace

bool hasPetsc() {
  return !petscModule().empty();
}

std::unique_ptr<Halo> makeHalo(std::span<const int> items, int count, bool onRanks) {
  const char* const key = "scheme.linear_solver";
  if (!hasPetsc())
    throw InputError(
        "This savflow was built without MPI and PETSc, which the iterative solver needs. Set "
        "scheme.linear_solver to \"direct\", or build it with -DSAVFLOW_MPI=ON.",
        key);
  // Open MPI's own modules look for its symbols. It is never unloaded.
  void* const module = dlopen(petscModule().c_str(), RTLD_NOW | RTLD_GLOBAL);
  void* const make = module != nullptr ? dlsym(module, "savflowMakeHalo") : nullptr;
  if (make == nullptr)
    throw InputError("PETSc, which ranks and the iterative solver need, cannot be loaded: " +
                         std::string(dlerror()) + ". Install it, or use the direct solver without mpirun.",
                     key);
  return std::unique_ptr<Halo>(reinterpret_cast<decltype(&savflowMakeHalo)>(make)(
      items.data(), static_cast<int>(items.size()), count, onRanks));
}

}  // namespace savflow
