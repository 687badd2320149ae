#pragma once

#include <string>
#include <string_view>

// Text as users' editors leave it.
namespace savflow {

/// UTF-8 with "\n" line ends and no byte-order mark, from UTF-8 or UTF-16 with any line ends.
/// Bytes that are neither are taken as Latin-1, which can change a name but never a number.
std::string decodeText(std::string_view bytes);

/// With ², ℃, a no-break space and the like as 2, °C and a space: Unicode's form KC.
std::string withPlainCharacters(std::string_view text);

/// The first line on which decodeText() would have to guess outside a comment, or 0.
int firstLineInCodePage(std::string_view bytes, char commentMark);

}  // namespace savflow
