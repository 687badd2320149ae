#pragma once

#include <span>
#include <string_view>

#include "solver/case/case.hpp"

// The case files of resources/gallery, compiled in, so that every program has them wherever it is installed.
namespace savflow {

struct GalleryEntry {
  std::string_view name;  ///< Of the file, without ".toml"
  std::string_view text;
};

/// In the order in which to show them.
std::span<const GalleryEntry> gallery();

/// Throws InputError, which suggests the nearest name, if there is none such.
const GalleryEntry& galleryEntry(std::string_view name);
Case galleryCase(std::string_view name);

}  // namespace savflow
