#pragma once

#include "solver/formats/input_file.hpp"
#include "solver/mesh/raw_mesh.hpp"

#include <filesystem>

namespace savflow::reader {

// Each throws InputError. The working folder is the reader's own.

/// Legacy VTK, VTU, VTP, OBJ and PLY.
RawMesh readWithVtk(const std::filesystem::path& file, const InputFile& input);
RawMesh readXdmf(const std::filesystem::path& file, const InputFile& input);
RawMesh readExodus(const InputFile& input);
RawMesh readOpenFoam(const std::filesystem::path& file);
/// The points, faces, owners, neighbours and boundary of the case's latest mesh.
std::vector<std::filesystem::path> openFoamFiles(const std::filesystem::path& file);
RawMesh readCgns(const InputFile& input);
RawMesh readMed(const InputFile& input);

}  // namespace savflow::reader
