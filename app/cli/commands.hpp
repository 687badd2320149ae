#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "app/cli/console.hpp"
#include "solver/import/build_mesh.hpp"
#include "solver/run/simulation.hpp"

namespace savflow::cli {

enum class ExitStatus { Done = 0, Failure = 1, BadInput = 2, Unreliable = 3, Interrupted = 130 };

/// What the command line asked for. Each command reads its own part.
struct Arguments {
  std::filesystem::path input;
  std::filesystem::path out;
  std::vector<std::string> overrides;
  SolverOptions solver;
  Consent consent;
  bool resume = false;
  bool json = false;
  std::string vary;
  std::vector<std::string> schemes;
  int paperTable = 0;
  bool latex = false;
};

struct Failure {
  std::string message;
  ExitStatus status = ExitStatus::Failure;
};

/// The exception that is being handled, as the program reports it.
Failure currentFailure();

// Each may throw InputError, Cancelled or any other std::exception.
ExitStatus runCommand(const Arguments& arguments, Console& console);
ExitStatus studyCommand(const Arguments& arguments, Console& console);
ExitStatus infoCommand(const Arguments& arguments, Console& console);

}  // namespace savflow::cli
