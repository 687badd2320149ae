#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace savflow {

/// `Did you mean "epsilon"?`, or the list of known words if none is near.
std::string suggestion(std::string_view word, const std::vector<std::string>& known);

}  // namespace savflow
