#pragma once

#include <filesystem>

#include "solver/mesh/mesh.hpp"

namespace savflow {

/// Second-order MSH 2.2, with the patches as physical groups. It reads back as the same mesh.
/// `periodic` are pairs of patches to link. Throws WriteError if the file cannot be written.
void writeMsh(const Mesh& mesh, const std::filesystem::path& file,
              const std::vector<std::pair<std::string, std::string>>& periodic = {});

}  // namespace savflow
