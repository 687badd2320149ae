#pragma once

#include "solver/formats/input_file.hpp"
#include "solver/shapes/flat_drawing.hpp"

#include <filesystem>

namespace savflow::reader {

// Each throws InputError. The working folder is the reader's own.

/// Legacy VTK, VTU, VTP, OBJ, PLY, Exodus and OpenFOAM.
RawMesh readWithVtk(const std::filesystem::path& file, const InputFile& input);
RawMesh readXdmf(const std::filesystem::path& file, const InputFile& input);
RawMesh readCgns(const InputFile& input);
RawMesh readMed(const InputFile& input);

/// The curves of a drawing, as they come.
struct Sketch {
  std::vector<Curve> curves;
  double metres = 0;
  std::vector<std::string> warnings;

  /// Throws InputError beyond the limits.
  void add(Curve curve);
  /// Adds a warning such as "Left out, since they bound nothing: 3 TEXT, 1 HATCH."
  void noteLeftOut(const std::string& why, const std::map<std::string, int>& counts);

 private:
  std::size_t points_ = 0;
};

Sketch readDxf(const std::string& text);
Sketch readSvg(const std::string& text);
/// Moves each loose end onto a near end or curve.
void closeGaps(Sketch& sketch);
FlatDrawing findRegions(Sketch sketch);

}  // namespace savflow::reader
