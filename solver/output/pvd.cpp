#include "solver/output/pvd.hpp"

#include <charconv>
#include <cmath>
#include <sstream>

#include "solver/base/text.hpp"
#include "solver/output/binary.hpp"
#include "solver/output/xml.hpp"

namespace savflow {

std::string pvdText(const std::vector<PvdEntry>& frames) {
  pugi::xml_document document;
  pugi::xml_node root = document.append_child("VTKFile");
  root.append_attribute("type") = "Collection";
  root.append_attribute("version") = "1.0";
  pugi::xml_node collection = root.append_child("Collection");
  for (const PvdEntry& frame : frames) {
    pugi::xml_node entry = collection.append_child("DataSet");
    entry.append_attribute("timestep") = exactText(frame.time).c_str();
    entry.append_attribute("part") = 0;
    entry.append_attribute("file") = frame.file.filename().c_str();
  }
  std::ostringstream text;
  text << xmlPreamble;
  document.save(text, "", pugi::format_indent | pugi::format_no_declaration);
  return text.str();
}

std::vector<PvdEntry> parsePvd(std::string_view text, const std::filesystem::path& folder) {
  const pugi::xml_document document = parseOwnXml(text);
  std::vector<PvdEntry> frames;
  for (const pugi::xml_node entry : document.child("VTKFile").child("Collection").children("DataSet")) {
    PvdEntry& frame = frames.emplace_back(PvdEntry{.file = fileBeside(folder, entry.attribute("file"))});
    const std::string_view time = entry.attribute("timestep").value();
    const auto [end, error] = std::from_chars(time.begin(), time.end(), frame.time);
    if (error != std::errc() || end != time.end() || !std::isfinite(frame.time)) throw damagedFile();
  }
  return frames;
}

}  // namespace savflow
