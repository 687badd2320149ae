#pragma once

#include <filesystem>
#include <string>

#include "solver/import/inspect.hpp"

namespace savflow {

struct ImportChoices {
  double scale = 1;  ///< Case units per unit of the file's numbers.
  std::string region;
  bool flatten = false;
  bool solidIsBody = false;  ///< Put a solid in a wind tunnel, rather than fill it with fluid.
};

/// A case that runs: boundary types are guessed from names and periodic links, and the viscosity gives a
/// gentle flow. An obstacle gets a force monitor, and an airfoil a wind tunnel. `description` is
/// describeFile() with the same region and flatten.
Case startingCase(const std::filesystem::path& file, const Description& description,
                  const ImportChoices& choices = {});

}  // namespace savflow
