// Writes the mesh of a case, so that the peers can have it too. Usage: write-mesh FILE CASE [KEY=VALUE]...
#include "solver/case/case_file.hpp"
#include "solver/formats/gmsh_writer.hpp"
#include "solver/import/build_mesh.hpp"

#include <iostream>

int main(int argc, char** argv) try {
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  const std::filesystem::path setup = arguments.at(1);
  savflow::writeMsh(savflow::buildMesh(savflow::readCase(setup, {arguments.begin() + 2, arguments.end()})),
                    arguments[0]);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
