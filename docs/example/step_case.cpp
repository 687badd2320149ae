// Steps a case from C++, and prints its kinetic energy. Usage: step-case CASE [KEY=VALUE]...
// A drawn geometry needs savflow-mesher on the PATH.
#include <iostream>

#include "solver/case/case_file.hpp"
#include "solver/import/build_mesh.hpp"
#include "solver/run/simulation.hpp"

int main(int argc, char** argv) try {
  if (argc < 2) throw savflow::InputError("Usage: step-case CASE [KEY=VALUE]...");
  const savflow::Case setup = savflow::readCase(argv[1], {argv + 2, argv + argc});
  savflow::Simulation simulation(setup, std::make_shared<const savflow::Mesh>(savflow::buildMesh(setup)));
  while (!simulation.finished()) simulation.step();

  const savflow::Summary summary = simulation.summary();
  for (const savflow::Notice& notice : summary.notices) std::cerr << notice.message << '\n';
  std::cout << "t = " << summary.time << ": kinetic energy " << summary.kineticEnergy << '\n';
  return summary.unreliable ? 3 : 0;
} catch (const savflow::InputError& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
