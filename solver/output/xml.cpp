#include "solver/output/xml.hpp"

#include "solver/output/binary.hpp"

namespace savflow {

pugi::xml_document parseOwnXml(std::string_view text) {
  if (!text.starts_with(xmlPreamble)) throw InputError("The file was not written by savflow.");
  pugi::xml_document document;
  const pugi::xml_parse_result result = document.load_buffer(text.data(), text.size());
  if (result.status == pugi::status_out_of_memory) throw std::bad_alloc();
  if (!result) throw damagedFile();
  return document;
}

std::filesystem::path fileBeside(const std::filesystem::path& folder, pugi::xml_attribute name) {
  return folder / std::filesystem::path(name.value()).filename();
}

}  // namespace savflow
