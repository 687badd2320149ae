#pragma once

#include <string>
#include <string_view>

namespace savflow {

/// The history's column for a reading, or for one of the three components of a vector.
inline std::string columnName(const std::string& owner, std::string_view key, std::size_t component,
                              std::size_t components) {
  return owner + '_' + std::string(key) + (components == 3 ? std::string{'_', "xyz"[component]} : "");
}

}  // namespace savflow
