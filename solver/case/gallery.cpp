#include "solver/case/gallery.hpp"

#include "solver/base/suggestion.hpp"
#include "solver/base/text.hpp"
#include "solver/case/case_file.hpp"

namespace savflow {

std::span<const GalleryEntry> gallery() {
  static const std::vector<GalleryEntry> entries{
#include "gallery_entries.inc"
  };
  return entries;
}

const GalleryEntry& galleryEntry(std::string_view name) {
  std::vector<std::string> names;
  for (const GalleryEntry& entry : gallery()) {
    if (entry.name == name) return entry;
    names.emplace_back(entry.name);
  }
  throw InputError("The gallery has no case " + inQuotes(name) + ". " + suggestion(name, names));
}

Case galleryCase(std::string_view name) {
  return parseCase(galleryEntry(name).text);
}

}  // namespace savflow
