#pragma once

#include <cmath>

#include "solver/output/checkpoint.hpp"
#include "solver/output/results.hpp"
#include "tests/cli/program.hpp"

// A tiny case in a folder of its own, and ways to watch its run.
namespace savflow::test {

using Words = std::vector<std::string>;

/// Unsteady to the end, so that a resumed run cannot agree by settling down. Nothing is "auto", since
/// that may depend on the end time, which the tests change.
inline const std::string channel = R"toml(
geometry.domain = { shape = "rectangle", min = [0, 0], max = [2, 1] }
mesh.divisions = [8, 4]
fluid.viscosity = 0.1
scheme.grad_div = 0.1
scales = { velocity = 1, length = 1 }
time = { end = 1, step = 0.01 }
boundary.left = { type = "velocity", value = ["(2+sin(3*t))*y*(1-y)", 0] }
boundary.right.type = "outflow"
force = [{ boundary = "top", velocity = 1, length = 1 }]
probe = [{ name = "mi\u0022d, <é>", at = [1, 0.5] }]
)toml";

inline Words runWords(const std::string& folder, const Words& overrides = {}, const Words& flags = {}) {
  Words words{"run", "a case.toml", "--out", folder, "--threads", "1"};
  for (const std::string& assignment : overrides) words.insert(words.end(), {"--set", assignment});
  words.insert(words.end(), flags.begin(), flags.end());
  return words;
}

inline std::size_t checkpointRows(const std::filesystem::path& folder) {
  return std::filesystem::exists(folder / checkpointName) ? readCheckpoint(folder).history.rowCount() : 0;
}

/// Until the running program has written a checkpoint with more rows than these.
inline bool awaitCheckpoint(Program& program, const std::filesystem::path& folder, std::size_t rows) {
  while (checkpointRows(folder) <= rows)
    if (program.waitForFinished(2) || program.state() == QProcess::NotRunning) return false;
  return true;
}

inline double largestDifference(const History& a, const History& b) {
  double largest = a.values.size() == b.values.size() && !a.values.empty() ? 0 : INFINITY;
  for (std::size_t i = 0; i < std::min(a.values.size(), b.values.size()); ++i) {
    if (std::isnan(a.values[i]) != std::isnan(b.values[i])) return INFINITY;
    largest = std::fmax(largest, std::abs(a.values[i] - b.values[i]));
  }
  return largest;
}

struct CaseFolder : Scratch {
  CaseFolder() { write("a case.toml", channel); }
  Program cli{path};
};

}  // namespace savflow::test
