#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

// ParaView's index of a series of VTU files.
namespace savflow {

/// A frame of a series.
struct PvdEntry {
  double time = 0;
  std::filesystem::path file;
  bool operator==(const PvdEntry&) const = default;
};

/// The frames lie beside the PVD file, so only their names are written.
std::string pvdText(const std::vector<PvdEntry>& frames);

std::vector<PvdEntry> parsePvd(std::string_view text, const std::filesystem::path& folder);

}  // namespace savflow
