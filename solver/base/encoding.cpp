#include "solver/base/encoding.hpp"

#include <utf8cpp/utf8.h>

#include <algorithm>
#include <iterator>

namespace savflow {
namespace {

bool isLeadSurrogate(char32_t unit) {
  return unit >= 0xD800 && unit < 0xDC00;
}

bool isTrailSurrogate(char32_t unit) {
  return unit >= 0xDC00 && unit < 0xE000;
}

std::string fromUtf16(std::string_view bytes, bool bigEndian) {
  std::u16string units(bytes.size() / 2, 0);
  for (std::size_t k = 0; k < units.size(); ++k) {
    const auto byte = [&](bool second) {
      return static_cast<unsigned char>(bytes[2 * k + (second ? 1 : 0)]);
    };
    units[k] = static_cast<char16_t>(byte(!bigEndian) << 8 | byte(bigEndian));
  }
  for (std::size_t k = 0; k < units.size(); ++k) {
    if (isLeadSurrogate(units[k]) && isTrailSurrogate(units[k + 1]))
      ++k;
    else if (isLeadSurrogate(units[k]) || isTrailSurrogate(units[k]))
      units[k] = u'\uFFFD';
  }
  return utf8::utf16to8(units);
}

/// Whether the start looks like UTF-16 without its mark: every other byte of ASCII text is zero.
bool alternatesWithZeros(std::string_view bytes, std::size_t zeroParity) {
  const std::size_t count = std::min<std::size_t>(bytes.size(), 8);
  for (std::size_t at = 0; at < count; ++at)
    if ((bytes[at] == 0) != (at % 2 == zeroParity)) return false;
  return count >= 4;
}

std::string fromUtf8OrLatin1(std::string_view bytes) {
  while (bytes.starts_with("\xEF\xBB\xBF")) bytes.remove_prefix(3);
  if (bytes.ends_with('\x1A')) bytes.remove_suffix(1);  // The end-of-file mark of DOS
  std::string text;
  text.reserve(bytes.size());
  for (std::size_t stray = 0; (stray = utf8::find_invalid(bytes)) != std::string_view::npos;) {
    text += bytes.substr(0, stray);
    utf8::append(static_cast<unsigned char>(bytes[stray]), std::back_inserter(text));
    bytes.remove_prefix(stray + 1);
  }
  text += bytes;
  return text;
}

std::string withPlainLineEnds(std::string text) {
  std::size_t length = std::min(text.find('\r'), text.size());
  for (std::string_view rest = std::string_view(text).substr(length); !rest.empty();) {
    const char letter = rest.front() == '\r' ? '\n' : rest.front();
    rest.remove_prefix(rest.starts_with("\r\r\n") ? 3 : rest.starts_with("\r\n") ? 2 : 1);
    text[length++] = letter;
  }
  text.resize(length);
  return text;
}

}  // namespace

std::string decodeText(std::string_view bytes) {
  const bool little = bytes.starts_with("\xFF\xFE") || alternatesWithZeros(bytes, 1);
  const bool big = !little && (bytes.starts_with("\xFE\xFF") || alternatesWithZeros(bytes, 0));
  return withPlainLineEnds(little || big ? fromUtf8OrLatin1(fromUtf16(bytes, big)) : fromUtf8OrLatin1(bytes));
}

int firstLineInCodePage(std::string_view bytes, char commentMark) {
  if (bytes.find('\0') != std::string_view::npos) return 0;  // UTF-16, or no text at all
  for (int number = 1; !bytes.empty(); ++number) {
    const std::string_view line = bytes.substr(0, bytes.find('\n'));
    if (!utf8::is_valid(line.substr(0, line.find(commentMark)))) return number;
    bytes.remove_prefix(std::min(line.size() + 1, bytes.size()));
  }
  return 0;
}

}  // namespace savflow
