#pragma once

#include <map>
#include <string>
#include <vector>

namespace savflow::reader {

/// dxflib takes any two lines for a code and its value, and any word for a number, so they are checked first.
/// The entities that are not read are counted in `others`. Throws InputError.
std::vector<std::pair<int, std::string>> checkedPairs(const std::string& text,
                                                      std::map<std::string, int>& others);

/// With letters in the place of \U+00DF.
std::string dxfName(const std::string& written);
/// The same for all spellings of a layer's or a block's name, whose case does not matter.
std::string dxfKey(const std::string& written);

}  // namespace savflow::reader
