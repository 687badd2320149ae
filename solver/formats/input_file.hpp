#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "solver/base/errors.hpp"
#include "solver/mesh/raw_mesh.hpp"

// Users' files, told by their content: ".msh" alone names three formats.
namespace savflow {

enum class FileKind { Case, Mesh, Solid, Airfoil, GeoScript, Drawing };

enum class FileFormat {
  Case,
  Gmsh,
  Medit,
  FreeFem,
  Su2,
  Unv,
  Vtk,
  Fluent,
  Step,
  Brep,
  Iges,
  Stl,
  Airfoil,
  GeoScript,
  Dolfin,
  Comsol,
  VtkXml,
  Xdmf,
  OpenFoam,
  Exodus,
  Cgns,
  Vtp,
  Obj,
  Ply,
  Dxf,
  Svg,
  Outlines,
  Netgen,
  Med
};

/// What the format usually holds. A CAD file may prove a flat drawing, and VTK's a surface.
FileKind kindOf(FileFormat format);
bool isCad(FileFormat format);
/// Whether it can hold the triangles of a surface.
bool mayBeSurface(FileFormat format);
/// Whether parseMesh() reads it. The other meshes are read by savflow-reader.
bool hasOwnParser(FileFormat format);
/// The case folder, if this is one, a .foam file in it, or a part of its mesh.
std::optional<std::filesystem::path> openFoamCase(const std::filesystem::path& path);
/// "Gmsh MSH", "STEP"
std::string formatName(FileFormat format);

struct InputFile {
  FileFormat format = FileFormat::Gmsh;
  std::string content;  ///< Decoded text, or the bytes of a binary file.
};

/// Throws InputError for a format that is not read, and says how to convert those that it knows.
InputFile identify(std::string bytes);
InputFile readInputFile(const std::filesystem::path& file);

/// Throws InputError unless the format has a parser of its own.
RawMesh parseMesh(const InputFile& file);

/// Returns work(), and starts the message of an InputError from it with the file's name.
template <class Work>
auto namingFile(const std::filesystem::path& file, Work work) {
  try {
    return work();
  } catch (const InputError& error) {
    const std::string message = error.what();
    if (message.find(file.string()) != std::string::npos) throw;
    throw InputError(file.string() + ": " + message, error.key());
  }
}

/// As they are, unless gzip has packed them.
std::string unpacked(std::string bytes);

}  // namespace savflow
