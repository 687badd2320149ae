#pragma once

#include <filesystem>

namespace savflow::mesher {

/// Runs a .geo script, which the user has agreed to, and leaves its mesh in Gmsh's model. Throws InputError.
void runScript(const std::filesystem::path& script);

}  // namespace savflow::mesher
