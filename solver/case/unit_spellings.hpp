#pragma once

#include <string>
#include <string_view>
#include <vector>

// What people may mean by the letters after a number. The key's dimension then chooses (typed_units.hpp).
namespace savflow {

struct UnitReading {
  std::string unit;      ///< In the grammar of UDUNITS, which need not know its words.
  bool guessed = false;  ///< It takes capitals for small letters, or the reverse.
};

/// "W/mK" may be W/mK, with a millikelvin, or W/(m·K). None unless the text is words and their powers:
/// UDUNITS would also take sums, offsets and numbers, and read "1 mm + 2 mm" as something else.
std::vector<UnitReading> readingsOf(std::string_view typed);

}  // namespace savflow
