#include <vtkMultiBlockDataSet.h>
#include <vtkOpenFOAMReader.h>

#include "app/reader/cell_collector.hpp"
#include "app/reader/readers.hpp"
#include "app/reader/vtk_reading.hpp"
#include "solver/base/text.hpp"

namespace savflow::reader {
namespace {

namespace fs = std::filesystem;

/// Mesh tools write to the folder of a time, and then only the files that they have changed.
fs::path latestMeshFile(const fs::path& folder, const std::string& name) {
  std::map<double, fs::path, std::greater<>> meshes{{-HUGE_VAL, folder / "constant"}};
  std::error_code unreadable;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, unreadable))
    if (const auto time = toNumber(entry.path().filename().string())) meshes[*time] = entry.path();
  for (const auto& entry : meshes)
    for (const std::string& spelling : {name, name + ".gz"})
      if (fs::path file = entry.second / "polyMesh" / spelling; fs::is_regular_file(file, unreadable))
        return file;
  throw InputError("The case has no constant/polyMesh/" + name +
                   ". Make its mesh first, with blockMesh or snappyHexMesh.");
}

/// VTK's reader does not tell the patches' types.
void linkCyclics(const std::string& boundary, CellCollector& cells) {
  std::string spaced, patch, before;
  for (const char c : boundary)
    spaced += std::string_view("{};()").find(c) == std::string_view::npos ? std::string(1, c)
                                                                          : std::string{' ', c, ' '};
  std::map<std::string, std::string> entries;
  for (const std::string_view word : wordsOf(spaced)) {
    if (word == "{") patch = before;
    entries.try_emplace(std::exchange(before, word), word);
    if (word != "}") continue;
    const std::string &type = entries["type"], &partner = entries["neighbourPatch"];
    if (type.starts_with("cyclic") && (partner.empty() || entries["transform"] == "rotational"))
      cells.warn("The patch " + inQuotes(patch) +
                 " is cyclic, but is not linked: only a shift from one patch to another can be.");
    else if (type.starts_with("cyclic") && patch < partner)
      cells.link(patch, partner);
    entries.clear();
  }
}

}  // namespace

std::vector<fs::path> openFoamFiles(const fs::path& file) {
  std::vector<fs::path> files;
  for (const char* name : {"points", "faces", "owner", "neighbour", "boundary"})
    files.push_back(latestMeshFile(openFoamCase(file).value(), name));
  return files;
}

// The reader sees only the mesh, and none of the case's dictionaries or results.
RawMesh readOpenFoam(const fs::path& file) {
  const Complaints complaints;
  CellCollector cells;
  fs::create_directories("case/constant/polyMesh");
  const std::vector<fs::path> files = openFoamFiles(file);
  for (const fs::path& part : files) fs::create_symlink(part, "case/constant/polyMesh" / part.filename());
  if (const std::string time = files[0].parent_path().parent_path().filename(); time != "constant")
    cells.warn("The mesh is the latest one, of the time " + time + ", and not that in constant/polyMesh.");
  const std::string head = readFileBytes(files[2]).substr(0, 2000);
  replaceFile("case/case.foam", "", false);
  vtkNew<vtkOpenFOAMReader> reader;
  reader->SetFileName(fs::absolute("case/case.foam").c_str());
  reader->SetUse64BitLabels(head.find("label=64") != std::string::npos);
  reader->SetUse64BitFloats(head.find("scalar=32") == std::string::npos);
  reader->DecomposePolyhedraOff();
  reader->UpdateInformation();
  for (int k = 0; k < reader->GetNumberOfPatchArrays(); ++k)
    reader->SetPatchArrayStatus(reader->GetPatchArrayName(k),
                                std::string_view(reader->GetPatchArrayName(k)).starts_with("group/") ? 0 : 1);
  reader->Update();
  complaints.check(FileFormat::OpenFoam);
  forBlocks(reader->GetOutput(),
            [&](vtkDataSet& data, const std::string& name) { cells.addDataSet(data, name); });
  linkCyclics(unpacked(readFileBytes(files[4])), cells);
  return cells.finish();
}

}  // namespace savflow::reader
