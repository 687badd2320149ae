#pragma once

#include "app/mesher/surface.hpp"
#include "solver/case/case.hpp"
#include "solver/shapes/solid_file.hpp"

#include <filesystem>
#include <string>

namespace savflow::mesher {

/// An STL, OBJ, PLY or VTK surface, mended and capped so that it bounds a solid. Its faces index info.faces.
struct SolidSurface {
  Surface surface;
  SolidInfo info;
};

bool isSurfaceFile(const Shape& shape);
/// In the file's own numbers. Throws InputError.
SolidSurface readSolidSurface(const std::filesystem::path& file);
/// Closed shells, turned so that each faces out of the solid that they bound together.
Surface asSolid(const Surface& closed);
/// Whether its sharp edges are the noise of a scan, such as the steps of voxels, and not its shape.
bool isRough(const Surface& surface);

}  // namespace savflow::mesher
