#include "app/mesher/script.hpp"

#include "app/mesher/entities.hpp"
#include "solver/base/encoding.hpp"
#include "solver/base/errors.hpp"
#include "solver/base/files.hpp"
#include "solver/mesh/limits.hpp"

namespace savflow::mesher {
namespace {

namespace fs = std::filesystem;
namespace model = gmsh::model;

// A copy among links to all that lies beside and above the script, so that it finds what it includes.
fs::path cleanCopy(const fs::path& script, const std::string& text) {
  const fs::path whole = fs::canonical(script);
  fs::path real = "/", mirror = fs::absolute("mirror");
  for (const fs::path& step : whole.relative_path()) {
    fs::create_directory(mirror);
    std::error_code ignored;  // What cannot be listed or linked stays out of reach.
    for (const fs::directory_entry& entry : fs::directory_iterator(real, ignored))
      if (entry.path().filename() != step)
        fs::create_symlink(entry.path(), mirror / entry.path().filename(), ignored);
    real /= step;
    mirror /= step;
  }
  fs::path copy = mirror.replace_filename("savflow-clean-copy.geo");
  replaceFile(copy, text, false);
  return copy;
}

}  // namespace

void runScript(const fs::path& script) {
  const std::string bytes = readFileBytes(script, maxMeshFileBytes);
  std::string text = bytes;
  std::erase(text, '\r');
  gmsh::open(script.extension() == ".geo" && decodeText(bytes) == text
                 ? script
                 : cleanCopy(script, decodeText(bytes)));
  const int dimension = model::getDimension();
  if (dimension < 2) throw InputError("The script makes no surface and no volume.");
  std::vector<int> types;
  model::mesh::getElementTypes(types, dimension);
  if (types.empty()) model::mesh::generate(dimension);
  model::mesh::setOrder(2);
  Entities groups;
  model::getPhysicalGroups(groups, dimension);
  gmsh::option::setNumber("Mesh.SaveAll", groups.empty() ? 1 : 0);
}

}  // namespace savflow::mesher
