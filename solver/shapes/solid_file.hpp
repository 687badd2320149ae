#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "solver/base/progress.hpp"
#include "solver/formats/input_file.hpp"
#include "solver/mesh/curves.hpp"
#include "solver/mesh/measures.hpp"

// CAD solids, and surfaces of triangles.
namespace savflow {

/// In the file's own numbers.
struct SolidInfo {
  Bounds bounds;
  double volume = 0;
  struct Face {
    std::string name;   ///< face1, face2, ...; end1, end2, ... for the caps of a surface, the largest first.
    std::string label;  ///< What the file calls it, if anything.
    double area = 0;
  };
  std::vector<Face> faces;
  std::string unit;  ///< As the file declares it: a name from lengthUnits, or empty.
  std::vector<std::string> warnings;
  std::vector<Curve> flatCurves;  ///< Instead of the rest, of a CAD file that is a flat drawing.
};

/// The file is read by the mesher. The answer is remembered until the file changes. Throws InputError.
SolidInfo describeSolid(const std::filesystem::path& file, const Progress& progress = {});

std::string faceName(std::size_t index);

}  // namespace savflow
