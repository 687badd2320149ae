#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "solver/base/progress.hpp"
#include "solver/case/case.hpp"
#include "solver/shapes/solid_file.hpp"

// Gmsh aborts on bad input and cannot be cancelled, so it runs in a child, savflow-mesher. This is what the
// two say to each other, through files in a private folder.
namespace savflow {

struct MesherJob {
  enum class Task { MeshDrawing, DescribeSolid, RunScript };
  Task task = Task::MeshDrawing;
  Shape domain;                            ///< For a script, only its `file` counts.
  std::vector<Shape> bodies, refinements;  ///< Each with its size.
  std::optional<double> extrude;
  double size = 0, growth = 0;
  /// The two sides of each periodic pair, by the user's names, which `names` gives for the mesh's own.
  std::vector<std::pair<std::string, std::string>> periodic, names;
};

struct MesherAnswer {
  std::string error, errorKey;
  std::string msh;                 ///< The mesh, as a file.
  std::vector<std::string> names;  ///< Of a drawing's boundary groups 1, 2, ...
  std::vector<std::string> warnings;
  SolidInfo solid;
};

/// Throws InputError if the child refuses or crashes, and Cancelled within milliseconds of a stop.
/// The child is $SAVFLOW_MESHER, or else lies beside the running program or in ../bin.
MesherAnswer runMesher(MesherJob job, const Progress& progress);

// The child's side. It works in the private folder, and each line that it prints with this prefix is a stage.
constexpr std::string_view mesherStagePrefix = "stage: ";
MesherJob receiveJob();
void sendAnswer(const MesherAnswer& answer);

}  // namespace savflow
