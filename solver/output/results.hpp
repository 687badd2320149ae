#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "solver/output/pvd.hpp"
#include "solver/output/summary_json.hpp"
#include "solver/output/vtu.hpp"
#include "solver/solution/history.hpp"

// A results folder, as a run leaves it.
namespace savflow {

constexpr std::string_view pvdName = "fields.pvd";
constexpr std::string_view historyName = "history.csv";
constexpr std::string_view summaryName = "summary.json";
constexpr std::string_view checkpointName = "checkpoint.savflow";
constexpr std::string_view caseCopyName = "case.toml";

/// The first line of the copy of the case.
constexpr std::string_view caseCopyPreamble =
    "# Written by savflow, and replaced by each run in this folder.\n";

struct Results {
  Case setup;
  History history;
  std::vector<PvdEntry> frames;  ///< In order of time. readFrame() loads one.
  RunReport report;              ///< As of the last checkpoint, while the run goes on.
};

bool isResultsFolder(const std::filesystem::path& folder);

/// Reads a folder, finished or still growing; call it again to see more. Throws InputError.
Results readResults(const std::filesystem::path& folder);

}  // namespace savflow
