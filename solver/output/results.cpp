#include "solver/output/results.hpp"

#include "solver/base/encoding.hpp"
#include "solver/base/files.hpp"
#include "solver/base/text.hpp"
#include "solver/case/case_file.hpp"
#include "solver/output/checkpoint.hpp"
#include "solver/output/csv.hpp"
#include "solver/output/pvd.hpp"

namespace savflow {
namespace {

namespace fs = std::filesystem;

template <class Parse>
auto parseFile(const fs::path& file, Parse parse) {
  const std::string text = decodeText(readFileBytes(file));
  try {
    return parse(text);
  } catch (const InputError& error) {
    throw InputError(file.string() + ": " + error.what());
  }
}

/// case.toml may be the user's own, which a run leaves alone.
Case caseOf(const fs::path& folder) {
  const fs::path copy = folder / caseCopyName;
  if (std::error_code ignored; fs::is_regular_file(copy, ignored)) {
    const std::string text = decodeText(readFileBytes(copy, maxCaseBytes));
    if (text.starts_with(caseCopyPreamble)) return parseCase(text, copy);
  }
  return *readCheckpoint(folder).setup;
}

}  // namespace

bool isResultsFolder(const fs::path& folder) {
  std::error_code ignored;
  return fs::is_regular_file(folder / pvdName, ignored) && fs::is_regular_file(folder / historyName, ignored);
}

Results readResults(const fs::path& folder) {
  if (!isResultsFolder(folder))
    throw InputError(inQuotes(folder.string()) + " holds no results. Choose the folder with " +
                     std::string(pvdName) + " and " + std::string(historyName) + " in it.");
  return {caseOf(folder), parseFile(folder / historyName, parseHistory),
          parseFile(folder / pvdName, [&](std::string_view text) { return parsePvd(text, folder); }),
          parseFile(folder / summaryName, parseSummary)};
}

}  // namespace savflow
