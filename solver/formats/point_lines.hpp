#pragma once

#include <string_view>
#include <vector>

namespace savflow {

/// The numbers that a line of coordinates starts with, as people and spreadsheets write them.
std::vector<double> numbersOf(std::string_view text);

}  // namespace savflow
