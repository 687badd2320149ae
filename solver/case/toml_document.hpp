#pragma once

#include <toml++/toml.h>

#include <filesystem>
#include <string>
#include <vector>

// A case as a TOML tree, before its keys have a meaning. For the case reader only.
namespace savflow {

/// Throws InputError, with the file's name, the line and the likely mend.
toml::table parseDocument(const std::string& text, const std::string& fileName);

/// Applies "KEY=VALUE". An empty VALUE removes the key. `folder` anchors the case's relative paths.
void applyOverride(toml::table& document, const std::string& assignment, const std::filesystem::path& folder);

/// The line of the file that gave the node, or 0 if an override did.
int sourceLine(const toml::node& node);

}  // namespace savflow
