#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "solver/base/progress.hpp"
#include "solver/formats/input_file.hpp"
#include "solver/mesh/measures.hpp"

// STEP, BREP, IGES and STL files.
namespace savflow {

/// In the file's own numbers.
struct SolidInfo {
  Bounds bounds;
  double volume = 0;
  std::vector<double> faceAreas;  ///< Of face1, face2, ...
  std::string unit;               ///< As the file declares it: a name from lengthUnits, or empty.
  std::vector<std::string> warnings;
};

/// A CAD file is read by the mesher. The answer is remembered until the file changes. Throws InputError.
SolidInfo describeSolid(const std::filesystem::path& file, const Progress& progress = {});

std::string faceName(std::size_t index);

}  // namespace savflow
