#pragma once

#include <array>
#include <filesystem>
#include <string>
#include <vector>

#include "solver/formats/input_file.hpp"
#include "solver/formats/units.hpp"
#include "solver/import/build_mesh.hpp"
#include "solver/mesh/measures.hpp"
#include "solver/shapes/flat_drawing.hpp"

// What a file holds, for `info` and for the import dialog. All of these throw InputError for a bad file.
namespace savflow {

/// By content. Only where that is not recognised does ".toml" make a case.
FileKind fileKind(const std::filesystem::path& file);

struct NamedMeasure {
  std::string name;
  double measure = 0;
  Point facing{};     ///< Of a mesh's boundary: the mean of its outward unit normal.
  Point extent{};     ///< Of a mesh's boundary: the sides of the box around it.
  std::string label;  ///< Of a surface's face: what the file calls it.
};

/// Lengths are in the file's own numbers.
struct Description {
  FileKind kind = FileKind::Mesh;
  std::string format;  ///< "Gmsh MSH"; empty for a mesh that came from no file.
  int dimension = 2;
  int cells = 0;  ///< After splitting. 0 unless it is a mesh.
  double measure = 0;
  Bounds bounds;
  std::vector<NamedMeasure> boundaries, regions;
  std::string region;                                ///< The one taken as the fluid, or empty for all.
  std::vector<std::array<std::string, 2>> periodic;  ///< Boundaries that the file links.
  std::string unit;           ///< As declared, which is often wrong: a name from lengthUnits, or empty.
  bool oneCellThick = false;  ///< Then MeshSettings::flatten takes it as 2D.
  std::vector<std::string> warnings;
  std::vector<std::string> innerGroups;  ///< Of a mesh: those that could be walls of no thickness.
  std::shared_ptr<const FlatDrawing> drawing;
  double unitMetres = 0;  ///< The declared unit, also where it has no name.
};

Description describe(const Mesh& mesh);

/// Of a mesh, a solid, a drawing, an airfoil or a script; a script without consent throws ConsentNeeded
/// (mesh_file.hpp). Of the settings it reads `region` and `flatten`. The regions of a drawing may be several,
/// as "region1,region3", or those of a layer.
Description describeFile(const std::filesystem::path& file, const MeshSettings& settings = {},
                         const Progress& progress = {}, Consent consent = {});
/// With these regions as the fluid, or else those that the drawing suggests.
Description describe(const std::shared_ptr<const FlatDrawing>& drawing, const std::vector<int>& regions);

}  // namespace savflow
