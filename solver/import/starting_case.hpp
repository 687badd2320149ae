#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "solver/import/inspect.hpp"

namespace savflow {

struct ImportChoices {
  double scale = 1;  ///< Case units per unit of the file's numbers.
  std::string region;
  bool flatten = false;
  bool solidIsBody = false;  ///< Put a solid in a wind tunnel, rather than fill it with fluid. Or a drawing.
  std::optional<std::vector<std::string>>
      thinWalls;  ///< Of a mesh's inner groups; by default those named like walls.
};

/// Whether a group inside the fluid is called like a wall, rather than like a section to measure on.
bool isCalledLikeWall(const std::string& name);
/// A solid, a surface or a drawing as it was described, at the place that it has in its file.
Shape shapeOfFile(const std::filesystem::path& file, const Description& description, double scale);

/// A case that runs: boundary types are guessed from names and periodic links, and the viscosity gives a
/// gentle flow. An obstacle gets a force monitor, and an airfoil a wind tunnel. `description` is
/// describeFile() with the same region and flatten.
Case startingCase(const std::filesystem::path& file, const Description& description,
                  const ImportChoices& choices = {});

}  // namespace savflow
