#pragma once

#include <optional>

#include "solver/formats/input_file.hpp"
#include "ui/panels/geometry_form.hpp"

namespace savflow {

/// What the user made of a file: a body for the present case, or else a new case.
struct Import {
  std::optional<Shape> body;
  Case setup;
  bool script = false;  ///< The mesh comes from a script, which the user has agreed to run.
};

/// Reads a mesh, a solid, a drawing or an airfoil in the background, shows its size and what is in it, and
/// asks for its unit, its region and its role. `role` is the one that it suggests. Throws InputError.
/// Children for tests: "importReport" (QLabel); "importUnit", "importRegion" and "importRole" (QComboBox);
/// "importRegions" (RegionPicker); "importFlatten" (QCheckBox); "importAccept" (QPushButton).
std::optional<Import> askImport(QWidget* parent, const QString& file, ImportAs role, const Case& present);

/// Tells cases and scripts by their content, without holding the window up to read a large mesh.
bool isSmallFileOf(FileKind kind, const std::filesystem::path& file);
/// A .geo script can run any command, so it runs only if the user says so.
bool askToRunScript(QWidget* parent, const QString& file);

}  // namespace savflow
