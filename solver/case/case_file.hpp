#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "solver/case/case.hpp"

// The TOML form of a case. Faults are InputErrors that name the file, the line or key, and the mend.
namespace savflow {

constexpr int caseFormat = 1;

/// Reads and checks a case. Each override is "KEY=VALUE", as for --set.
Case readCase(const std::filesystem::path& file, const std::vector<std::string>& overrides = {});

/// The same from text. `file` names it in messages and anchors its relative paths.
Case parseCase(std::string_view text, const std::filesystem::path& file = {},
               const std::vector<std::string>& overrides = {});

/// Text that parses to an equal case. Paths are relative to `folder`, or absolute if it is empty.
std::string caseText(const Case& setup, const std::filesystem::path& folder = {});

/// Replaces the file in one move, so that a failed write loses nothing.
void writeCase(const Case& setup, const std::filesystem::path& file);

/// The case with "KEY=VALUE" overrides applied and checked.
Case withOverrides(const Case& setup, const std::vector<std::string>& overrides);

/// Throws InputError, with its key, at the first value that is out of range or contradicts another.
void checkCase(const Case& setup);

}  // namespace savflow
