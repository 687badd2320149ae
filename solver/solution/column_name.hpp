#pragma once

#include <string>
#include <string_view>

namespace savflow {

/// The column of a history or a study for a reading, or for one of the three components of a vector.
inline std::string columnName(const std::string& owner, std::string_view key, std::size_t component = 0,
                              std::size_t components = 1) {
  return owner + '_' + std::string(key) + (components == 3 ? std::string{'_', "xyz"[component]} : "");
}

/// A probe may have the name of a boundary, and both have a pressure.
inline std::string studyColumnName(std::string_view group, const std::string& owner, std::string_view key) {
  return columnName(group == "probes" ? "probe_" + owner : owner, key);
}

}  // namespace savflow
