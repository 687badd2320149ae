#pragma once

#include <pugixml.hpp>

#include <filesystem>
#include <string_view>

namespace savflow {

/// How every XML file of savflow's starts.
constexpr std::string_view xmlPreamble = "<?xml version=\"1.0\"?>\n<!-- Written by savflow -->\n";

/// Throws InputError unless the text is well-formed XML that savflow wrote.
pugi::xml_document parseOwnXml(std::string_view text);

/// The file that an attribute names. Only its name counts, so that it cannot lead out of the folder.
std::filesystem::path fileBeside(const std::filesystem::path& folder, pugi::xml_attribute name);

}  // namespace savflow
